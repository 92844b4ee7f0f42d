/* ANALYZE of a foreign table. It walks the index, and fetches only the rows of the sample. */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/sysattr.h"
#include "commands/vacuum.h"
#include "common/pg_prng.h"
#include "miscadmin.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "base/compat.h"
#include "fdw/fdw.h"
#include "scan/source_scan.h"

static HeapTuple sample_row(Relation relation, const LsiForeign *foreign, LsiSourceScan *scans) {
    TupleDesc columns = RelationGetDescr(relation);
    TupleTableSlot *row = lsi_source_scan_row(scans);
    Datum *values = palloc0(columns->natts * (sizeof(Datum) + sizeof(bool)));
    bool *nulls = (bool *)(values + columns->natts);

    for (int i = 0; i < columns->natts; i++) {
        nulls[i] = true;
        if (foreign->table_column[i] != InvalidAttrNumber)
            values[i] = slot_getattr(row, foreign->table_column[i], &nulls[i]);
    }

    HeapTuple tuple = heap_form_tuple(columns, values, nulls);
    pfree(values);
    return tuple;
}

static Bitmapset *columns_read(Relation relation, const LsiForeign *foreign) {
    Bitmapset *read = NULL;

    for (int i = 0; i < RelationGetNumberOfAttributes(relation); i++) {
        if (TupleDescAttr(RelationGetDescr(relation), i)->attisdropped)
            continue;
        lsi_foreign_check_columns(relation, foreign, list_make1_int(i + 1));
        read = bms_add_member(read, foreign->table_column[i] - FirstLowInvalidHeapAttributeNumber);
    }
    return read;
}

/* ANALYZE runs this as the foreign table's owner. */
static int acquire_sample(Relation relation, int level, HeapTuple *rows, int wanted,
                          double *total_rows, double *dead_rows) {
    LsiSourceScan *scans = lsi_source_scan_create();
    LsiForeign foreign;
    LsiQuery all;
    uint64 seen = 0;

    lsi_foreign_open(relation, GetUserId(), &foreign);
    lsi_source_scan_attach(scans, &foreign.source, GetActiveSnapshot(), GetUserId(),
                           columns_read(relation, &foreign));
    lsi_query_init(&all, scans->desc.format.dimensions);
    lsi_source_scan_start(scans, &all, LSI_VISIBLE_ENTRIES, 0);
    for (; lsi_source_scan_next(scans); seen++) {
        uint64 place = seen < wanted ? seen : pg_prng_uint64_range(&pg_global_prng_state, 0, seen);

        if (place >= wanted)
            continue;
        lsi_vacuum_delay_point(true);
        if (seen >= wanted)
            heap_freetuple(rows[place]);
        rows[place] = sample_row(relation, &foreign, scans);
    }
    lsi_source_scan_detach(scans);
    lsi_source_close(&foreign.source);
    *total_rows = seen;
    *dead_rows = 0;
    return Min(seen, wanted);
}

bool lsi_foreign_analyze(Relation relation, AcquireSampleRowsFunc *acquire, BlockNumber *pages) {
    LsiForeign foreign;

    lsi_foreign_open(relation, GetUserId(), &foreign);

    bool secret = foreign.source.table->rd_rel->relrowsecurity;
    if (secret)
        ereport(NOTICE,
                errmsg("table \"%s\" has row-level security",
                       RelationGetRelationName(foreign.source.table)),
                errdetail("Statistics of its foreign table would show values of hidden rows."));
    *pages = Max(1, foreign.source.table->rd_rel->relpages);
    *acquire = acquire_sample;
    lsi_source_close(&foreign.source);
    return !secret;
}
