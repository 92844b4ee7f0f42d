/* A source read as one: its table's scan, or the merged scans of its partitions. */
#ifndef LSI_SCAN_SOURCE_SCAN_H
#define LSI_SCAN_SOURCE_SCAN_H

#include "access/attmap.h"
#include "lib/binaryheap.h"

#include "scan/generated.h"
#include "scan/scan.h"
#include "scan/source.h"

typedef struct LsiPartitionScan {
    LsiScan *scan;
    AttrMap *columns; /* NULL if they lie as in the source's table */
    int64 rank;       /* of the current entry's distance */
} LsiPartitionScan;

typedef struct LsiSourceScan {
    LsiEntryDesc desc;
    LsiScan *scan; /* the one that has the current entry */
    LsiPartitionScan *partition_scans;
    int count;

    MemoryContext context;
    int capacity;
    Relation table;
    List *partitions;
    Snapshot renewed;
    LsiPolicies *policies;
    TupleTableSlot *converted;
    LsiGenerated *generated;

    LsiQuery query;
    LsiScanMode mode;
    uint32 columns;
    int current;
    binaryheap *nearest;
} LsiSourceScan;

/* Lives in the current memory context, and can be attached again and again. */
extern LsiSourceScan *lsi_source_scan_create(void);

/*
 * Checks that the user may read the given table columns (offset by
 * FirstLowInvalidHeapAttributeNumber) and the index's key, and applies row-level security. As in
 * plain SQL, those of the source's table count and not those of its partitions. The current memory
 * context must last until the detach.
 */
extern void lsi_source_scan_attach(LsiSourceScan *scans, const LsiSource *source, Snapshot snapshot,
                                   Oid user, const Bitmapset *columns);
extern void lsi_source_scan_detach(LsiSourceScan *scans);

/* As their namesakes in scan.h. */
extern void lsi_source_scan_start(LsiSourceScan *scans, const LsiQuery *query, LsiScanMode mode,
                                  uint32 columns);
extern bool lsi_source_scan_next_merged(LsiSourceScan *scans);
extern int64 lsi_source_scan_count(LsiSourceScan *scans, const LsiQuery *query);

static inline bool lsi_source_scan_next(LsiSourceScan *scans) {
    return likely(scans->count == 1) ? lsi_scan_next(scans->scan)
                                     : lsi_source_scan_next_merged(scans);
}

/* The current row, with the columns of the source's table. */
extern TupleTableSlot *lsi_source_scan_row(LsiSourceScan *scans);

#endif
