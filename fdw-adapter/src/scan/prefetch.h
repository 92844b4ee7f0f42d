/* Prefetches the table's rows before a scan reads them. */
#ifndef LSI_SCAN_PREFETCH_H
#define LSI_SCAN_PREFETCH_H

#include "storage/buf.h"
#include "utils/relcache.h"

#include "base/entry.h"

#define LSI_PREFETCH_ROWS 8

typedef struct LsiPrefetch {
    int next; /* the first entry of the batch whose page was not looked up */
    Buffer buffers[LSI_PREFETCH_ROWS];
} LsiPrefetch;

/* Whether to prefetch. It is a loss for a table that fits the processor's caches. */
extern bool lsi_prefetch_pays(Relation table);

/* Call it for each entry in turn, before its row is read, and set next to 0 for a new batch. */
extern void lsi_prefetch(LsiPrefetch *prefetch, Relation table, const LsiBatch *batch, int entry);

#endif
