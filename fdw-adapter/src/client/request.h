/* Requests and their replies, over this backend's shared connection or a private one. */
#ifndef LSI_CLIENT_REQUEST_H
#define LSI_CLIENT_REQUEST_H

#include "client/connection.h"
#include "client/wire.h"

typedef enum LsiVerb {
    LSI_ERROR_REPLY = 0,
    LSI_GET_REL_SIZE = 1,
    LSI_GET_PATH_KEYS = 2,
    LSI_CAN_SORT = 3,
    LSI_CAN_LIMIT = 4,
    LSI_EXPLAIN = 5,
    LSI_EXECUTE = 6,
    LSI_FETCH = 7,
    LSI_END_SCAN = 8,
    LSI_IMPORT_SCHEMA = 9,
    LSI_BUILD_BEGIN = 10,
    LSI_BUILD_ROWS = 11,
    LSI_BUILD_END = 12,
    LSI_APPLY = 13,
    LSI_CHECKPOINT = 14,
    LSI_VERIFY = 15,
    LSI_IDENTIFY = 16,
    LSI_UPLOAD = 17,
    LSI_SKETCH = 18,
    LSI_GET_VERSION = 19
} LsiVerb;

/* Starts a request in the one request buffer. No user code may run until it is sent. */
extern StringInfo lsi_begin_request(LsiVerb verb);

/*
 * Sends the request on an open connection, and points reply at the reply's body. The reply lands in
 * buffer, or if that is NULL in one that the next call overwrites.
 */
extern bool lsi_send_request_on(LsiConnection *connection, int timeout_ms, StringInfo buffer,
                                LsiReply *reply, LsiFailure *failure);

/* As lsi_send_request_on, over the shared connection, which it opens or renews. For repeatable
 * verbs. */
extern bool lsi_send_request(StringInfo buffer, LsiReply *reply, LsiFailure *failure);

/* As lsi_send_request, for a verb that only makes sense on the connection with this number. */
extern bool lsi_send_request_again(uint64 number, StringInfo buffer, LsiReply *reply,
                                   LsiFailure *failure);

/* Sends a verb that has no reply, if that connection is still open. It never waits or raises. */
extern void lsi_notify(uint64 number, LsiVerb verb, uint32 argument);

/* The number of the shared connection; it changes when that is renewed. */
extern uint64 lsi_shared_connection_number(void);

/* lsi_connection_is_slow, of the shared connection. */
extern bool lsi_shared_connection_is_slow(void);

/* Checks that the reply was well formed. */
extern bool lsi_reply_ok(const LsiReply *reply, LsiFailure *failure);

#endif
