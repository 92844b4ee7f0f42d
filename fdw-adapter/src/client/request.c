/* Frames requests, matches replies to them, and keeps this backend's connection. */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "base/settings.h"
#include "client/request.h"

typedef struct FrameHeader {
    uint32 length;
    uint32 verb;
    uint64 request;
} FrameHeader;

#define SLOW_VERB_FACTOR 30
#define SQLSTATE_CHARACTERS "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"

static StringInfoData request;
static StringInfoData scratch_reply;
static LsiConnection shared_connection;
static char shared_connection_path[MAXPGPATH];
static uint64 connection_number;

StringInfo lsi_begin_request(LsiVerb verb) {
    FrameHeader header = {.verb = verb};

    if (unlikely(request.data == NULL)) {
        MemoryContext caller = MemoryContextSwitchTo(TopMemoryContext);

        initStringInfo(&scratch_reply);
        initStringInfo(&request);
        MemoryContextSwitchTo(caller);
    }
    request.len = 0;
    lsi_put_bytes(&request, &header, sizeof(header));
    return &request;
}

bool lsi_reply_ok(const LsiReply *reply, LsiFailure *failure) {
    return !reply->malformed || lsi_fail(failure, LSI_UNREACHABLE, "it sent a malformed reply");
}

static bool read_error(LsiReply *reply, LsiFailure *failure) {
    char state[6] = {0};
    uint8 fault;

    lsi_get_bytes(reply, state, 5);
    lsi_get_bytes(reply, &fault, sizeof(fault));
    failure->kind = fault ? LSI_NEEDS_REBUILD : LSI_REFUSED;
    failure->sqlstate = MAKE_SQLSTATE(state[0], state[1], state[2], state[3], state[4]);
    failure->reason = lsi_get_string(reply);
    failure->detail = lsi_get_string(reply);
    failure->hint = lsi_get_string(reply);
    reply->malformed |= strspn(state, SQLSTATE_CHARACTERS) != 5 || strncmp(state, "00", 2) == 0;
    (void)lsi_reply_ok(reply, failure);
    return false;
}

bool lsi_send_request_on(LsiConnection *connection, int timeout_ms, StringInfo buffer,
                         LsiReply *reply, LsiFailure *failure) {
    static const char padding[8];
    uint64 answered = 0;
    FrameHeader *header;

    lsi_put_bytes(&request, padding, -request.len & 7);
    if (request.len > LSI_MAX_FRAME_BYTES)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("a request of %d bytes is too large for the lsi sidecar", request.len),
                errdetail("The limit is %d bytes.", LSI_MAX_FRAME_BYTES));

    FrameHeader *sent = (FrameHeader *)request.data;
    sent->length = request.len;
    sent->request = ++connection->last_request;
    if (!lsi_connection_send(connection, &request, failure))
        return false;

    /* Replies to cancelled requests come first. Their numbers grow, so this ends. */
    buffer = buffer != NULL ? buffer : &scratch_reply;
    do {
        if (!lsi_connection_receive(connection, buffer, timeout_ms, failure))
            return false;
        header = (FrameHeader *)buffer->data;
        if (header->request <= answered || header->request > sent->request) {
            lsi_connection_close(connection);
            return lsi_fail(failure, LSI_UNREACHABLE, "it answered out of order");
        }
        answered = header->request;
    } while (answered != sent->request);

    *reply = (LsiReply){buffer->data + sizeof(FrameHeader), buffer->data + buffer->len};
    if (header->verb == LSI_ERROR_REPLY)
        return read_error(reply, failure);
    reply->malformed = header->verb != sent->verb;
    return lsi_reply_ok(reply, failure);
}

/* Verbs that read or write a whole index get more time. */
static int timeout_of_request(void) {
    LsiVerb verb = ((FrameHeader *)request.data)->verb;

    if (verb == LSI_VERIFY)
        return 0;
    if (verb == LSI_APPLY || verb == LSI_CHECKPOINT)
        return Min((int64)lsi_timeout_ms * SLOW_VERB_FACTOR, PG_INT32_MAX);
    return lsi_timeout_ms;
}

bool lsi_send_request(StringInfo buffer, LsiReply *reply, LsiFailure *failure) {
    int timeout_ms = timeout_of_request();

    if (shared_connection.shared != NULL && strcmp(shared_connection_path, lsi_socket_path) == 0) {
        if (lsi_send_request_on(&shared_connection, timeout_ms, buffer, reply, failure))
            return true;

        /* A sidecar that went away since the last call may be back; a slow one is just slow. */
        if (failure->kind != LSI_UNREACHABLE || failure->timed_out)
            return false;
    }
    connection_number++;
    strlcpy(shared_connection_path, lsi_socket_path, sizeof(shared_connection_path));
    return lsi_connection_open(&shared_connection, failure) &&
           lsi_send_request_on(&shared_connection, timeout_ms, buffer, reply, failure);
}

static bool is_open(uint64 number) {
    return number == connection_number && shared_connection.shared != NULL;
}

bool lsi_send_request_again(uint64 number, StringInfo buffer, LsiReply *reply,
                            LsiFailure *failure) {
    if (!is_open(number))
        return lsi_fail(failure, LSI_UNREACHABLE, "the connection to it broke during the scan");
    return lsi_send_request_on(&shared_connection, lsi_timeout_ms, buffer, reply, failure);
}

void lsi_notify(uint64 number, LsiVerb verb, uint32 argument) {
    struct {
        FrameHeader header;
        uint32 argument, padding;
    } frame = {{sizeof(frame), verb}, argument};

    if (is_open(number)) {
        frame.header.request = ++shared_connection.last_request;
        lsi_connection_offer(&shared_connection, (const char *)&frame, sizeof(frame));
    }
}

uint64 lsi_shared_connection_number(void) {
    return connection_number;
}

bool lsi_shared_connection_is_slow(void) {
    return lsi_connection_is_slow(&shared_connection);
}
