/* Encodes and checks strings and batches. */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "client/connection.h"
#include "client/wire.h"

#define ROOM_FOR_OTHER_FIELDS 256

double lsi_get_estimate(LsiReply *reply) {
    double value;

    lsi_get_bytes(reply, &value, sizeof(value));
    reply->malformed |= !(value >= 0 && value < 1e18);
    return value;
}

void lsi_put_string(StringInfo frame, const char *text) {
    const char *utf8 = pg_server_to_any(text, strlen(text), PG_UTF8);

    lsi_put_u32(frame, strlen(utf8));
    lsi_put_bytes(frame, utf8, strlen(utf8));
}

char *lsi_printable(const char *text, int length) {
    char *copy = pnstrdup(text, length);

    if (GetDatabaseEncoding() != PG_UTF8 || !pg_verifymbstr(copy, strlen(copy), true))
        for (char *at = copy; *at != '\0'; at++)
            if (IS_HIGHBIT_SET(*at))
                *at = '?';
    return copy;
}

char *lsi_get_string(LsiReply *reply) {
    uint32 length = lsi_get_u32(reply);

    if (length > reply->end - reply->at) {
        reply->malformed = true;
        length = 0;
    }
    reply->at += length;
    return lsi_printable(reply->at - length, length);
}

int lsi_batch_capacity(const LsiEntryFormat *format) {
    return (LSI_MAX_FRAME_BYTES - ROOM_FOR_OTHER_FIELDS) /
           (sizeof(uint64) * (1 + format->dimensions + format->lanes));
}

void lsi_put_batch(StringInfo frame, const LsiEntryFormat *format, const LsiBatch *batch) {
    int bytes = batch->count * sizeof(uint64);

    lsi_put_u32(frame, batch->count);
    lsi_put_u32(frame, LSI_COORDINATES | LSI_PAYLOAD);
    lsi_put_bytes(frame, batch->rows, bytes);
    for (int axis = 0; axis < format->dimensions; axis++)
        lsi_put_bytes(frame, batch->coordinates + axis * batch->stride, bytes);
    for (int lane = 0; lane < format->lanes; lane++)
        lsi_put_bytes(frame, batch->payload + lane * batch->stride, bytes);
}

void lsi_get_batch(LsiReply *reply, const LsiEntryFormat *format, uint32 columns, LsiBatch *batch) {
    uint64 count = lsi_get_u32(reply);
    int axes = columns & LSI_COORDINATES ? format->dimensions : 0;
    int lanes = columns & LSI_PAYLOAD ? format->lanes : 0;
    uint64 bytes = count * sizeof(uint64) * (1 + axes + lanes);

    if (lsi_get_u32(reply) != columns || bytes > reply->end - reply->at) {
        reply->malformed = true;
        count = bytes = 0;
    }
    batch->count = batch->stride = count;
    batch->rows = (uint64 *)reply->at;
    batch->coordinates = axes > 0 ? (double *)(batch->rows + count) : NULL;
    batch->payload = lanes > 0 ? batch->rows + count * (1 + axes) : NULL;
    reply->at += bytes;

    /* Reading the invalid block number would extend the table. */
    bool unsound = false;
    for (int i = 0; i < count; i++)
        unsound |= (batch->rows[i] >> 16 > MaxBlockNumber) | ((uint16)batch->rows[i] == 0);
    reply->malformed |= unsound;
}
