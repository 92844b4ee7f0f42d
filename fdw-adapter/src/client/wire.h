/* The protocol's values as bytes. See docs/protocol.md. */
#ifndef LSI_CLIENT_WIRE_H
#define LSI_CLIENT_WIRE_H

#include "lib/stringinfo.h"

#include "base/entry.h"

/* Reads a reply. Past its end it gives zeros and sets malformed, which callers check last. */
typedef struct LsiReader {
    char *at;
    char *end;
    bool malformed;
} LsiReader;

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

static inline void lsi_get_bytes(LsiReader *reader, void *into, size_t length) {
    if (unlikely(length > reader->end - reader->at)) {
        reader->malformed = true;
        memset(into, 0, length);
        return;
    }
    memcpy(into, reader->at, length);
    reader->at += length;
}

static inline uint32 lsi_get_u32(LsiReader *reader) {
    uint32 value;

    lsi_get_bytes(reader, &value, sizeof(value));
    return value;
}

static inline uint64 lsi_get_u64(LsiReader *reader) {
    uint64 value;

    lsi_get_bytes(reader, &value, sizeof(value));
    return value;
}

static inline LsiMark lsi_get_mark(LsiReader *reader) {
    LsiMark mark;

    lsi_get_bytes(reader, &mark, sizeof(mark));
    return mark;
}

/* Reads an estimate, which must be finite and not negative. */
extern double lsi_get_estimate(LsiReader *reader);

extern void lsi_put_string(StringInfo frame, const char *text);
extern char *lsi_get_string(LsiReader *reader);

/* The most entries with all columns that fit in one frame beside a verb's other fields. */
extern int lsi_batch_capacity(const LsiShape *shape);
extern void lsi_put_batch(StringInfo frame, const LsiShape *shape, const LsiBatch *batch);

/* Points batch into the reply, which must have exactly these columns and only sound row ids. */
extern void lsi_get_batch(LsiReader *reader, const LsiShape *shape, uint32 columns,
                          LsiBatch *batch);

/* A copy of the sidecar's UTF-8 that is valid in the server's encoding, whatever it holds. */
extern char *lsi_printable(const char *text, int length);

#endif
