/* The scan core: a query in, the rows that a snapshot and a user may see out. */
#ifndef LSI_SCAN_SCAN_H
#define LSI_SCAN_SCAN_H

#include "access/tableam.h"

#include "scan/cursor.h"
#include "scan/prefetch.h"
#include "scan/rights.h"
#include "scan/visibility.h"

typedef enum LsiScanMode {
    LSI_ALL_ENTRIES,      /* the executor checks visibility itself */
    LSI_ENTRIES_TO_VISIT, /* the same, by visiting each row at once */
    LSI_VISIBLE_ENTRIES,  /* visits the table only where the visibility map cannot tell */
    LSI_TABLE_ROWS        /* puts each visible row in the slot */
} LsiScanMode;

typedef struct LsiScan {
    LsiCursor cursor;
    int entry;            /* the current one, in cursor.batch */
    TupleTableSlot *slot; /* its row, in mode LSI_TABLE_ROWS */
    uint64 table_visits;

    /* Whether to add to idx_tup_read and idx_tup_fetch. For plain SQL the executor does. */
    bool reports_rows;

    MemoryContext context;
    Relation table;
    Snapshot snapshot;
    LsiPolicies *policies;
    LsiScanMode mode;
    IndexFetchTableData *fetch;
    LsiVisibility map;

    /* For the current batch. */
    int next;
    int capacity;
    uint16 *order;
    bool *all_visible;
    bool prefetches;
    LsiPrefetch prefetch;
} LsiScan;

/* Makes a scan in the current memory context. It can be attached again and again. */
extern LsiScan *lsi_scan_create(void);

/* The caller checks privileges and takes predicate locks. The policies may be NULL. */
extern void lsi_scan_attach(LsiScan *scan, Relation table, Relation index, Snapshot snapshot,
                            LsiPolicies *policies);
extern void lsi_scan_detach(LsiScan *scan);

extern void lsi_scan_start(LsiScan *scan, const LsiQuery *query, LsiScanMode mode, uint32 columns);
extern bool lsi_scan_next(LsiScan *scan);

/* The row of the current entry, which must be known to be visible. */
extern TupleTableSlot *lsi_scan_row(LsiScan *scan);
extern int64 lsi_scan_count(LsiScan *scan, const LsiQuery *query);

#endif
