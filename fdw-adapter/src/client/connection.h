/* One connection to the sidecar: a socket and two shared-memory rings. See docs/protocol.md. */
#ifndef LSI_CLIENT_CONNECTION_H
#define LSI_CLIENT_CONNECTION_H

#include "lib/stringinfo.h"
#include "storage/latch.h"

#include "base/failure.h"

#define LSI_FRAME_HEADER_BYTES 16
#define LSI_MAX_FRAME_BYTES (128 * 1024)

/* Keeps spinning or yielding from being tried while it does not pay. */
typedef struct LsiBackoff {
    int penalty;
    int skips;
} LsiBackoff;

/* All zeros is a closed connection. Any call that fails closes it. */
typedef struct LsiConnection {
    bool has_socket;
    pgsocket socket;
    WaitEventSet *events;
    char *shared; /* set once the handshake is through */
    uint64 ring_bytes;
    uint64 written; /* our own copies of the counters: the shared ones are not trusted */
    uint64 read;
    uint64 last_request;
    LsiBackoff spinning;
    LsiBackoff yielding;
} LsiConnection;

extern bool lsi_connection_open(LsiConnection *connection, LsiFailure *failure);
extern void lsi_connection_close(LsiConnection *connection);

/* Whether waits have lately ended in sleep, so that a round trip costs two context switches. */
static inline bool lsi_connection_is_slow(const LsiConnection *connection) {
    return connection->spinning.penalty > 0 && connection->yielding.penalty > 0;
}

/* Sends a whole frame. Unread replies may be dropped, since nobody waits for them any more. */
extern bool lsi_connection_send(LsiConnection *connection, const StringInfoData *frame,
                                LsiFailure *failure);

/* Sends a frame if there is room now. It neither waits nor raises an error. */
extern void lsi_connection_offer(LsiConnection *connection, const char *frame, uint32 length);

/* Replaces the contents of frame with the next reply. A timeout of 0 is none. */
extern bool lsi_connection_receive(LsiConnection *connection, StringInfo frame, int timeout_ms,
                                   LsiFailure *failure);

#endif
