/* The protocol's values as bytes. See docs/protocol.md. */
#ifndef LSI_CLIENT_WIRE_H
#define LSI_CLIENT_WIRE_H

#include "lib/stringinfo.h"

#include "base/entry.h"

/* Reads a reply. Past its end it gives zeros and sets malformed, which callers check last. */
typedef struct LsiReply {
    char *at;
    char *end;
    bool malformed;
} LsiReply;

static inline void lsi_put_bytes(StringInfo frame, const void *bytes, int length) {
    if (unlikely(frame->maxlen - frame->len <= length))
        enlargeStringInfo(frame, length);
    memcpy(frame->data + frame->len, bytes, length);
    frame->len += length;
}

static inline void lsi_put_u32(StringInfo frame, uint32 value) {
    lsi_put_bytes(frame, &value, sizeof(value));
}

static inline void lsi_put_u64(StringInfo frame, uint64 value) {
    lsi_put_bytes(frame, &value, sizeof(value));
}

static inline void lsi_put_f64(StringInfo frame, double value) {
    lsi_put_bytes(frame, &value, sizeof(value));
}

static inline void lsi_get_bytes(LsiReply *reply, void *into, size_t length) {
    if (unlikely(length > reply->end - reply->at)) {
        reply->malformed = true;
        memset(into, 0, length);
        return;
    }
    memcpy(into, reply->at, length);
    reply->at += length;
}

static inline uint32 lsi_get_u32(LsiReply *reply) {
    uint32 value;

    lsi_get_bytes(reply, &value, sizeof(value));
    return value;
}

static inline uint64 lsi_get_u64(LsiReply *reply) {
    uint64 value;

    lsi_get_bytes(reply, &value, sizeof(value));
    return value;
}

static inline LsiMark lsi_get_mark(LsiReply *reply) {
    LsiMark mark;

    lsi_get_bytes(reply, &mark, sizeof(mark));
    return mark;
}

/* Reads an estimate, which must be finite and not negative. */
extern double lsi_get_estimate(LsiReply *reply);

extern void lsi_put_string(StringInfo frame, const char *text);
extern char *lsi_get_string(LsiReply *reply);

/* The most entries with all columns that fit in one frame beside a verb's other fields. */
extern int lsi_batch_capacity(const LsiEntryFormat *format);
extern void lsi_put_batch(StringInfo frame, const LsiEntryFormat *format, const LsiBatch *batch);

/* Points batch into the reply, which must have exactly these columns and only sound row ids. */
extern void lsi_get_batch(LsiReply *reply, const LsiEntryFormat *format, uint32 columns,
                          LsiBatch *batch);

/* A copy of the sidecar's UTF-8 that is valid in the server's encoding, whatever it holds. */
extern char *lsi_printable(const char *text, int length);

#endif
