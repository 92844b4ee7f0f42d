/* A foreign scan while it runs. */
#ifndef LSI_FDW_STATE_H
#define LSI_FDW_STATE_H

#include "fdw/fdw.h"
#include "key/clause.h"
#include "scan/source_scan.h"

/* A foreign column to fill, and where its value lies in the index's or the table's row. */
typedef struct LsiColumn {
    int foreign;
    int in_index;
    int in_table;
} LsiColumn;

typedef struct LsiForeignScanState {
    LsiForeign foreign;
    LsiSourceScan *scans;
    MemoryContext query_context;
    bool counts; /* it returns one row, with count(*) */
    bool started;

    List *conditions; /* of LsiClause */
    LsiClause *order;
    ExprState *limit;
    ExprState *offset;

    LsiColumn *columns;
    int column_count;
    bool covered;          /* the index has every column */
    uint32 entry_columns;  /* what to ask the sidecar for, if so */
    int last_table_column; /* how far to deform a row, if not */
    LsiValueSpace space;
} LsiForeignScanState;

#endif
