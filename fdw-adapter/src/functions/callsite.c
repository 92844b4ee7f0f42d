/* Runs a function's query, and forms its result. */
#include "postgres.h"

#include "access/sysattr.h"
#include "catalog/pg_type.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/tuplestore.h"

#include "functions/callsite.h"

static LsiCallSite *call_site(FunctionCallInfo fcinfo) {
    if (unlikely(fcinfo->flinfo->fn_extra == NULL)) {
        MemoryContext caller = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
        LsiCallSite *site = palloc0(sizeof(LsiCallSite));

        site->kind = get_func_name(fcinfo->flinfo->fn_oid);
        site->kind[strcspn(site->kind, "_")] = '\0';
        site->scans = lsi_source_scan_create();
        MemoryContextSwitchTo(caller);
        fcinfo->flinfo->fn_extra = site;
    }
    return fcinfo->flinfo->fn_extra;
}

LsiCallSite *lsi_call_begin(FunctionCallInfo fcinfo, Oid relation, LsiOutput output) {
    LsiCallSite *site = call_site(fcinfo);
    LsiSource *source = &site->source;
    Bitmapset *columns = NULL;

    site->output = output;
    lsi_source_open(source, relation, site->kind);
    if (output == LSI_WHOLE_ROWS)
        columns = bms_make_singleton(InvalidAttrNumber - FirstLowInvalidHeapAttributeNumber);
    else if (output != LSI_COUNT && source->id_column != InvalidAttrNumber)
        columns = bms_make_singleton(source->id_column - FirstLowInvalidHeapAttributeNumber);
    lsi_source_scan_attach(site->scans, source, GetActiveSnapshot(), GetUserId(), columns);
    bms_free(columns);
    lsi_query_init(&site->query, site->scans->desc.format.dimensions);
    return site;
}

static Datum as_bigint(Datum value, int length) {
    return length == sizeof(int64)   ? value
           : length == sizeof(int32) ? Int64GetDatum(DatumGetInt32(value))
                                     : Int64GetDatum(DatumGetInt16(value));
}

static inline void set_float(double value, Datum *datum, bool *is_null) {
    *datum = Float8GetDatum(value);
    *is_null = lsi_is_null(value);
}

static ArrayType *coordinates_of(const LsiScan *scan, int dimensions) {
    Datum values[LSI_MAX_DIMENSIONS];
    bool nulls[LSI_MAX_DIMENSIONS];
    int first = 1;

    for (int axis = 0; axis < dimensions; axis++)
        set_float(lsi_batch_coordinate(&scan->cursor.batch, scan->entry, axis), &values[axis],
                  &nulls[axis]);
    return construct_md_array(values, nulls, 1, &dimensions, &first, FLOAT8OID, sizeof(double),
                              true, TYPALIGN_DOUBLE);
}

/* The first column is filled in already. */
static void put_entry(ReturnSetInfo *result, const LsiCallSite *site, Datum *values, bool *nulls) {
    const LsiScan *scan = site->scans->scan;
    ArrayType *array = NULL;
    int column = 1;

    if (site->output == LSI_ID_COORDINATES) {
        array = coordinates_of(scan, site->query.dimensions);
        values[column++] = PointerGetDatum(array);
    } else {
        for (int axis = 0; axis < 2; axis++, column++)
            set_float(lsi_batch_coordinate(&scan->cursor.batch, scan->entry, axis), &values[column],
                      &nulls[column]);
    }
    if (site->query.ordered)
        set_float(lsi_cursor_distance(&scan->cursor, scan->entry), &values[column], &nulls[column]);
    tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
    if (array != NULL)
        pfree(array);
}

static void put_entries(ReturnSetInfo *result, LsiCallSite *site, int64 limit) {
    LsiSourceScan *scans = site->scans;
    AttrNumber id = site->source.id_column;
    int id_in_index = lsi_index_column_of(site->source.index, id);
    bool id_in_table = id != InvalidAttrNumber && id_in_index < 0;
    int id_length =
        id > 0 ? TupleDescAttr(RelationGetDescr(site->source.table), id - 1)->attlen : 0;
    Datum values[4] = {0}, index_values[INDEX_MAX_KEYS];
    bool nulls[4] = {true}, index_nulls[INDEX_MAX_KEYS];
    LsiValueSpace space;

    lsi_source_scan_start(scans, &site->query, id_in_table ? LSI_TABLE_ROWS : LSI_VISIBLE_ENTRIES,
                          LSI_COORDINATES | (id_in_index >= 0 ? LSI_PAYLOAD : 0));
    for (int64 returned = 0; returned < limit && lsi_source_scan_next(scans); returned++) {
        if (id_in_table) {
            values[0] =
                as_bigint(slot_getattr(lsi_source_scan_row(scans), id, &nulls[0]), id_length);
        } else if (id_in_index >= 0) {
            lsi_deform_entry(&scans->desc, &scans->scan->cursor.batch, scans->scan->entry, &space,
                             index_values, index_nulls);
            values[0] = as_bigint(index_values[id_in_index], id_length);
            nulls[0] = index_nulls[id_in_index];
        }
        put_entry(result, site, values, nulls);
    }
}

/* By value, so that a column added after the row was stored gets its default. */
static void put_rows(ReturnSetInfo *result, LsiCallSite *site, int64 limit) {
    LsiSourceScan *scans = site->scans;

    lsi_source_scan_start(scans, &site->query, LSI_TABLE_ROWS, 0);
    for (int64 returned = 0; returned < limit && lsi_source_scan_next(scans); returned++) {
        TupleTableSlot *row = lsi_source_scan_row(scans);

        slot_getallattrs(row);
        tuplestore_putvalues(result->setResult, result->setDesc, row->tts_values, row->tts_isnull);
    }
}

Datum lsi_call_finish(FunctionCallInfo fcinfo, LsiCallSite *site) {
    ReturnSetInfo *result = (ReturnSetInfo *)fcinfo->resultinfo;
    int64 limit = site->query.limit > 0 ? site->query.limit : PG_INT64_MAX;
    int64 count = 0;

    if (site->output == LSI_COUNT) {
        count = lsi_source_scan_count(site->scans, &site->query);
    } else if (site->output == LSI_WHOLE_ROWS) {
        InitMaterializedSRF(fcinfo, 0);
        put_rows(result, site, limit);
    } else {
        InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
        put_entries(result, site, limit);
    }
    lsi_source_scan_detach(site->scans);
    lsi_source_close(&site->source);
    return Int64GetDatum(count);
}
