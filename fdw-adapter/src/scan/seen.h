/* The row ids that a query has returned, so that it can start again and leave them out. */
#ifndef LSI_SCAN_SEEN_H
#define LSI_SCAN_SEEN_H

#include "base/entry.h"

typedef struct LsiSeen {
    MemoryContext context;
    uint64 *rows;
    int count;
    int capacity;
    int repeated; /* how many of the first rows, which are sorted, will come again */
} LsiSeen;

/* Past 64 kB a query stops keeping its row ids, and then cannot start again. */
static inline bool lsi_seen_is_full(const LsiSeen *seen) {
    return seen->count > 8192;
}

static inline void lsi_seen_clear(LsiSeen *seen) {
    seen->count = seen->repeated = 0;
}

extern void lsi_seen_add(LsiSeen *seen, const LsiBatch *batch);
extern void lsi_seen_begin_again(LsiSeen *seen);

/* Removes from the batch, in place, what was returned before the query began again. */
extern void lsi_seen_drop_repeats(const LsiSeen *seen, const LsiEntryFormat *format,
                                  LsiBatch *batch);

#endif
