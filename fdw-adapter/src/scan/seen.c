/* Row ids are only copied as they pass. They are sorted if the query does start again. */
#include "postgres.h"

#include "scan/seen.h"

static int compare_rows(const void *a, const void *b) {
    return (*(const uint64 *)a > *(const uint64 *)b) - (*(const uint64 *)a < *(const uint64 *)b);
}

void lsi_seen_add(LsiSeen *seen, const LsiBatch *batch) {
    int count = seen->count + batch->count;

    if (batch->count == 0)
        return;
    if (count > seen->capacity) {
        seen->rows = seen->rows == NULL ? MemoryContextAlloc(seen->context, count * sizeof(uint64))
                                        : repalloc(seen->rows, count * sizeof(uint64));
        seen->capacity = count;
    }
    memcpy(seen->rows + seen->count, batch->rows, batch->count * sizeof(uint64));
    seen->count = count;
}

void lsi_seen_begin_again(LsiSeen *seen) {
    if (seen->count > 0)
        qsort(seen->rows, seen->count, sizeof(uint64), compare_rows);
    seen->repeated = seen->count;
}

void lsi_seen_drop_repeats(const LsiSeen *seen, const LsiEntryFormat *format, LsiBatch *batch) {
    int kept = 0;

    for (int i = 0; i < batch->count; i++) {
        if (bsearch(&batch->rows[i], seen->rows, seen->repeated, sizeof(uint64), compare_rows))
            continue;
        batch->rows[kept] = batch->rows[i];
        for (int axis = 0; batch->coordinates != NULL && axis < format->dimensions; axis++)
            batch->coordinates[axis * batch->stride + kept] = lsi_batch_coordinate(batch, i, axis);
        for (int lane = 0; batch->payload != NULL && lane < format->lanes; lane++)
            batch->payload[lane * batch->stride + kept] = batch->payload[lane * batch->stride + i];
        kept++;
    }
    batch->count = kept;
}
