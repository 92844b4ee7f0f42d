/* A source read as one: its table's scan, or the merged scans of its partitions. */
#ifndef LSI_SCAN_APPEND_H
#define LSI_SCAN_APPEND_H

#include "access/attmap.h"
#include "lib/binaryheap.h"

#include "scan/generated.h"
#include "scan/scan.h"
#include "scan/source.h"

typedef struct LsiPart {
    LsiScan *scan;
    AttrMap *columns; /* NULL if they lie as in the source's table */
    int64 rank;       /* of the current entry's distance */
} LsiPart;

typedef struct LsiParts {
    LsiLayout layout;
    LsiScan *scan; /* the one that has the current entry */
    LsiPart *parts;
    int count;

    MemoryContext context;
    int capacity;
    Relation table;
    List *leaves;
    Snapshot renewed;
    LsiPolicies *policies;
    TupleTableSlot *converted;
    LsiGenerated *generated;

    LsiQuery query;
    LsiScanMode mode;
    uint32 columns;
    int current;
    binaryheap *nearest;
} LsiParts;

/* Lives in the current memory context, and can be attached again and again. */
extern LsiParts *lsi_parts_create(void);

/*
 * Checks that the user may read the given table columns (offset by
 * FirstLowInvalidHeapAttributeNumber) and the index's key, and applies row-level security. As in
 * plain SQL, those of the source's table count and not those of its partitions. The current memory
 * context must last until the detach.
 */
extern void lsi_parts_attach(LsiParts *parts, const LsiSource *source, Snapshot snapshot, Oid user,
                             const Bitmapset *columns);
extern void lsi_parts_detach(LsiParts *parts);

/* As their namesakes in scan.h. */
extern void lsi_parts_start(LsiParts *parts, const LsiQuery *query, LsiScanMode mode,
                            uint32 columns);
extern bool lsi_parts_next_merged(LsiParts *parts);
extern int64 lsi_parts_count(LsiParts *parts, const LsiQuery *query);

static inline bool lsi_parts_next(LsiParts *parts) {
    return likely(parts->count == 1) ? lsi_scan_next(parts->scan) : lsi_parts_next_merged(parts);
}

/* The current row, with the columns of the source's table. */
extern TupleTableSlot *lsi_parts_row(LsiParts *parts);

#endif
