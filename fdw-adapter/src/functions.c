/* K_range, K_knn and their kin. One C function serves every kind; its SQL name tells which. */
#include "postgres.h"

#include "access/sysattr.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/tuplestore.h"

#include "condition.h"
#include "scan.h"
#include "source.h"

PG_FUNCTION_INFO_V1(lsi_range);
PG_FUNCTION_INFO_V1(lsi_range_bounds);
PG_FUNCTION_INFO_V1(lsi_point);
PG_FUNCTION_INFO_V1(lsi_knn);
PG_FUNCTION_INFO_V1(lsi_count);
PG_FUNCTION_INFO_V1(lsi_range_rows);
PG_FUNCTION_INFO_V1(lsi_knn_rows);

#define NO_LIMIT PG_INT64_MAX

typedef enum Output {
    NO_COLUMN,
    ID_COLUMN,
    WHOLE_ROW
} Output;

/* Kept in fn_extra, so that a call in a loop allocates and looks up next to nothing. */
typedef struct CallSite {
    char *kind;
    LsiSource source;
    LsiScan *scan;
    LsiQuery query;
} CallSite;

static CallSite *call_site(FunctionCallInfo fcinfo) {
    if (unlikely(fcinfo->flinfo->fn_extra == NULL)) {
        MemoryContext caller = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
        CallSite *site = palloc0(sizeof(CallSite));

        site->kind = get_func_name(fcinfo->flinfo->fn_oid);
        site->kind[strcspn(site->kind, "_")] = '\0';
        site->scan = lsi_scan_create();
        MemoryContextSwitchTo(caller);
        fcinfo->flinfo->fn_extra = site;
    }
    return fcinfo->flinfo->fn_extra;
}

/* Opens the source for this user, with a query that matches everything. */
static CallSite *begin(FunctionCallInfo fcinfo, Oid relation, Output output) {
    CallSite *site = call_site(fcinfo);
    LsiSource *source = &site->source;
    Bitmapset *columns = NULL;

    lsi_source_open(source, relation, site->kind);
    if (output == WHOLE_ROW)
        columns = bms_make_singleton(InvalidAttrNumber - FirstLowInvalidHeapAttributeNumber);
    else if (output == ID_COLUMN && source->id_column != InvalidAttrNumber)
        columns = bms_make_singleton(source->id_column - FirstLowInvalidHeapAttributeNumber);
    lsi_scan_attach_for(site->scan, source->table, source->index, GetActiveSnapshot(), GetUserId(),
                        columns);
    bms_free(columns);
    lsi_query_init(&site->query, site->scan->cursor.layout.shape.dimensions);
    return site;
}

static void end(CallSite *site) {
    lsi_scan_detach(site->scan);
    lsi_source_close(&site->source);
}

/* Only rsmi's functions have the argument. */
static void read_exact(FunctionCallInfo fcinfo, int position, LsiQuery *query) {
    query->approximate = PG_NARGS() > position && !PG_GETARG_BOOL(position);
}

static int32 read_k(FunctionCallInfo fcinfo, int position) {
    int32 k = PG_GETARG_INT32(position);

    if (k < 0)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("k must not be negative, but it is %d", k),
                errhint("Pass the number of nearest neighbours to return, 0 or more."));
    return k;
}

static void ask_for_nearest(LsiQuery *query, const Point *origin, int32 k) {
    lsi_order_from_point(query, origin);
    query->limit = k;
    query->empty = k == 0;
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

/* Returns id, x, y and, for an ordered query, distance. */
static Datum return_entries(FunctionCallInfo fcinfo, CallSite *site, int64 limit) {
    ReturnSetInfo *result = (ReturnSetInfo *)fcinfo->resultinfo;
    LsiScan *scan = site->scan;
    const LsiBatch *batch = &scan->cursor.batch;
    AttrNumber id = site->source.id_column;
    int id_in_index = lsi_index_column_of(site->source.index, id);
    bool id_in_table = id != InvalidAttrNumber && id_in_index < 0;
    int id_length =
        id > 0 ? TupleDescAttr(RelationGetDescr(site->source.table), id - 1)->attlen : 0;
    Datum values[4] = {0}, index_values[INDEX_MAX_KEYS];
    bool nulls[4] = {true}, index_nulls[INDEX_MAX_KEYS];
    LsiValueSpace space;

    InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
    lsi_scan_start(scan, &site->query, id_in_table ? LSI_TABLE_ROWS : LSI_VISIBLE_ENTRIES,
                   LSI_COORDINATES | (id_in_index >= 0 ? LSI_PAYLOAD : 0));
    for (int64 returned = 0; returned < limit && lsi_scan_next(scan); returned++) {
        if (id_in_table) {
            values[0] = as_bigint(slot_getattr(scan->slot, id, &nulls[0]), id_length);
        } else if (id_in_index >= 0) {
            lsi_deform_entry(&scan->cursor.layout, batch, scan->entry, &space, index_values,
                             index_nulls);
            values[0] = as_bigint(index_values[id_in_index], id_length);
            nulls[0] = index_nulls[id_in_index];
        }
        set_float(lsi_batch_coordinate(batch, scan->entry, 0), &values[1], &nulls[1]);
        set_float(lsi_batch_coordinate(batch, scan->entry, 1), &values[2], &nulls[2]);
        if (site->query.ordered)
            set_float(lsi_query_distance(&site->query, batch, scan->entry), &values[3], &nulls[3]);
        tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
    }
    end(site);
    return (Datum)0;
}

static Datum return_rows(FunctionCallInfo fcinfo, CallSite *site, int64 limit) {
    ReturnSetInfo *result = (ReturnSetInfo *)fcinfo->resultinfo;
    LsiScan *scan = site->scan;

    /* By value, so that a column added after the row was stored gets its default. */
    InitMaterializedSRF(fcinfo, 0);
    lsi_scan_start(scan, &site->query, LSI_TABLE_ROWS, 0);
    for (int64 returned = 0; returned < limit && lsi_scan_next(scan); returned++) {
        slot_getallattrs(scan->slot);
        tuplestore_putvalues(result->setResult, result->setDesc, scan->slot->tts_values,
                             scan->slot->tts_isnull);
    }
    end(site);
    return (Datum)0;
}

Datum lsi_range(PG_FUNCTION_ARGS) {
    CallSite *site = begin(fcinfo, PG_GETARG_OID(0), ID_COLUMN);

    lsi_narrow_to_box(&site->query, PG_GETARG_BOX_P(1));
    read_exact(fcinfo, 2, &site->query);
    return return_entries(fcinfo, site, NO_LIMIT);
}

Datum lsi_range_bounds(PG_FUNCTION_ARGS) {
    BOX area = {.low = {PG_GETARG_FLOAT8(1), PG_GETARG_FLOAT8(2)},
                .high = {PG_GETARG_FLOAT8(3), PG_GETARG_FLOAT8(4)}};

    if (area.low.x > area.high.x)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("min_x %g is greater than max_x %g", area.low.x, area.high.x),
                errdetail("Windows are planar, and do not wrap around the antimeridian."),
                errhint("Swap the two, or query each side of the antimeridian by itself."));
    if (area.low.y > area.high.y)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("min_y %g is greater than max_y %g", area.low.y, area.high.y),
                errhint("The arguments are min_x, min_y, max_x, max_y."));

    CallSite *site = begin(fcinfo, PG_GETARG_OID(0), ID_COLUMN);
    lsi_narrow_to_box(&site->query, &area);
    read_exact(fcinfo, 5, &site->query);
    return return_entries(fcinfo, site, NO_LIMIT);
}

Datum lsi_point(PG_FUNCTION_ARGS) {
    CallSite *site = begin(fcinfo, PG_GETARG_OID(0), ID_COLUMN);
    BOX area = {*PG_GETARG_POINT_P(1), *PG_GETARG_POINT_P(1)};

    lsi_narrow_to_box(&site->query, &area);
    return return_entries(fcinfo, site, NO_LIMIT);
}

Datum lsi_knn(PG_FUNCTION_ARGS) {
    int32 k = read_k(fcinfo, 2);
    CallSite *site = begin(fcinfo, PG_GETARG_OID(0), ID_COLUMN);

    ask_for_nearest(&site->query, PG_GETARG_POINT_P(1), k);
    read_exact(fcinfo, 3, &site->query);
    return return_entries(fcinfo, site, k);
}

Datum lsi_count(PG_FUNCTION_ARGS) {
    CallSite *site = begin(fcinfo, PG_GETARG_OID(0), NO_COLUMN);

    lsi_narrow_to_box(&site->query, PG_GETARG_BOX_P(1));

    int64 count = lsi_scan_count(site->scan, &site->query);
    end(site);
    PG_RETURN_INT64(count);
}

/* The table whose row type the first argument has. */
static Oid table_of_row_type(FunctionCallInfo fcinfo) {
    Oid type = get_fn_expr_argtype(fcinfo->flinfo, 0);
    Oid table = get_typ_typrelid(type);

    if (!OidIsValid(table))
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("the first argument has type %s, which is not a table's row type",
                       format_type_be(type)),
                errhint("Write it as NULL::my_table."));
    return table;
}

Datum lsi_range_rows(PG_FUNCTION_ARGS) {
    CallSite *site = begin(fcinfo, table_of_row_type(fcinfo), WHOLE_ROW);

    if (PG_ARGISNULL(1))
        site->query.empty = true;
    else
        lsi_narrow_to_box(&site->query, PG_GETARG_BOX_P(1));
    return return_rows(fcinfo, site, NO_LIMIT);
}

Datum lsi_knn_rows(PG_FUNCTION_ARGS) {
    int32 k = PG_ARGISNULL(1) || PG_ARGISNULL(2) ? 0 : read_k(fcinfo, 2);
    CallSite *site = begin(fcinfo, table_of_row_type(fcinfo), WHOLE_ROW);

    if (k == 0)
        site->query.empty = true;
    else
        ask_for_nearest(&site->query, PG_GETARG_POINT_P(1), k);
    return return_rows(fcinfo, site, k);
}
