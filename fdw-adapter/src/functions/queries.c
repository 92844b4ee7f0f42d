/* K_range, K_knn and their kin: each turns its arguments into a query. */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "base/compat.h"
#include "functions/callsite.h"
#include "key/condition.h"

PG_FUNCTION_INFO_V1(lsi_range);
PG_FUNCTION_INFO_V1(lsi_range_bounds);
PG_FUNCTION_INFO_V1(lsi_point);
PG_FUNCTION_INFO_V1(lsi_knn);
PG_FUNCTION_INFO_V1(lsi_within);
PG_FUNCTION_INFO_V1(lsi_count);
PG_FUNCTION_INFO_V1(lsi_range_rows);
PG_FUNCTION_INFO_V1(lsi_knn_rows);
PG_FUNCTION_INFO_V1(lsi_range_nd);
PG_FUNCTION_INFO_V1(lsi_knn_nd);

static LsiCallSite *begin_in_plane(FunctionCallInfo fcinfo, Oid relation, LsiOutput output) {
    LsiCallSite *site = lsi_call_begin(fcinfo, relation, output);

    if (site->query.dimensions != 2)
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("index \"%s\" has %d dimensions, and this function takes two",
                       RelationGetRelationName(site->source.index), site->query.dimensions),
                errhint("Use %s_range_nd or %s_knn_nd.", site->kind, site->kind));
    return site;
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

static void ask_for_nearest(LsiCallSite *site, const Point *origin, int32 k) {
    lsi_order_from(&site->query, &site->scans->desc.key, (double[]){origin->x, origin->y});
    site->query.limit = k;
    site->query.empty = k == 0;
}

Datum lsi_range(PG_FUNCTION_ARGS) {
    LsiCallSite *site = begin_in_plane(fcinfo, PG_GETARG_OID(0), LSI_ID_X_Y);

    lsi_narrow_to_box(&site->query, PG_GETARG_BOX_P(1));
    read_exact(fcinfo, 2, &site->query);
    return lsi_call_finish(fcinfo, site);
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

    LsiCallSite *site = begin_in_plane(fcinfo, PG_GETARG_OID(0), LSI_ID_X_Y);
    lsi_narrow_to_box(&site->query, &area);
    read_exact(fcinfo, 5, &site->query);
    return lsi_call_finish(fcinfo, site);
}

Datum lsi_point(PG_FUNCTION_ARGS) {
    LsiCallSite *site = begin_in_plane(fcinfo, PG_GETARG_OID(0), LSI_ID_X_Y);
    BOX area = {*PG_GETARG_POINT_P(1), *PG_GETARG_POINT_P(1)};

    lsi_narrow_to_box(&site->query, &area);
    return lsi_call_finish(fcinfo, site);
}

Datum lsi_knn(PG_FUNCTION_ARGS) {
    int32 k = read_k(fcinfo, 2);
    LsiCallSite *site = begin_in_plane(fcinfo, PG_GETARG_OID(0), LSI_ID_X_Y);

    ask_for_nearest(site, PG_GETARG_POINT_P(1), k);
    read_exact(fcinfo, 3, &site->query);
    return lsi_call_finish(fcinfo, site);
}

Datum lsi_within(PG_FUNCTION_ARGS) {
    LsiCallSite *site = begin_in_plane(fcinfo, PG_GETARG_OID(0), LSI_ID_X_Y);
    text *wkt = PG_GETARG_TEXT_PP(1);

    site->query.polygon = VARDATA_ANY(wkt);
    site->query.polygon_bytes = VARSIZE_ANY_EXHDR(wkt);
    return lsi_call_finish(fcinfo, site);
}

Datum lsi_count(PG_FUNCTION_ARGS) {
    LsiCallSite *site = begin_in_plane(fcinfo, PG_GETARG_OID(0), LSI_COUNT);

    lsi_narrow_to_box(&site->query, PG_GETARG_BOX_P(1));
    return lsi_call_finish(fcinfo, site);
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
    LsiCallSite *site = begin_in_plane(fcinfo, table_of_row_type(fcinfo), LSI_WHOLE_ROWS);

    if (PG_ARGISNULL(1))
        site->query.empty = true;
    else
        lsi_narrow_to_box(&site->query, PG_GETARG_BOX_P(1));
    return lsi_call_finish(fcinfo, site);
}

Datum lsi_knn_rows(PG_FUNCTION_ARGS) {
    int32 k = PG_ARGISNULL(1) || PG_ARGISNULL(2) ? 0 : read_k(fcinfo, 2);
    LsiCallSite *site = begin_in_plane(fcinfo, table_of_row_type(fcinfo), LSI_WHOLE_ROWS);

    if (k == 0)
        site->query.empty = true;
    else
        ask_for_nearest(site, PG_GETARG_POINT_P(1), k);
    return lsi_call_finish(fcinfo, site);
}

/* Reads one value for each axis. Returns false if any is NULL, which matches no row. */
static bool read_coordinates(FunctionCallInfo fcinfo, int position, const char *name,
                             const LsiCallSite *site, double *coordinates) {
    ArrayType *array = PG_GETARG_ARRAYTYPE_P(position);
    int count = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));

    if (count != site->query.dimensions || ARR_NDIM(array) != 1)
        ereport(
            ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("%s must be a list of %d values, as index \"%s\" has that many dimensions", name,
                   site->query.dimensions, RelationGetRelationName(site->source.index)),
            errhint("Give one value for each key column; an infinite bound leaves a side open."));
    if (array_contains_nulls(array))
        return false;
    for (int axis = 0; axis < count; axis++)
        coordinates[axis] = lsi_coordinate(((const double *)ARR_DATA_PTR(array))[axis]);
    return true;
}

Datum lsi_range_nd(PG_FUNCTION_ARGS) {
    LsiCallSite *site = lsi_call_begin(fcinfo, PG_GETARG_OID(0), LSI_ID_COORDINATES);
    double low[LSI_MAX_DIMENSIONS], high[LSI_MAX_DIMENSIONS];
    bool has_low = read_coordinates(fcinfo, 1, "low", site, low);
    bool bounded = read_coordinates(fcinfo, 2, "high", site, high) && has_low;

    site->query.empty = !bounded;
    for (int axis = 0; bounded && axis < site->query.dimensions; axis++) {
        if (low[axis] > high[axis])
            ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                    errmsg("low[%d] %g is greater than high[%d] %g", axis + 1, low[axis], axis + 1,
                           high[axis]),
                    errhint("Swap the two, or query each side of the antimeridian by itself."));
        lsi_query_narrow(&site->query, axis, low[axis], high[axis]);
    }
    return lsi_call_finish(fcinfo, site);
}

Datum lsi_knn_nd(PG_FUNCTION_ARGS) {
    int32 k = read_k(fcinfo, 2);
    LsiCallSite *site = lsi_call_begin(fcinfo, PG_GETARG_OID(0), LSI_ID_COORDINATES);
    double origin[LSI_MAX_DIMENSIONS];

    site->query.empty = !read_coordinates(fcinfo, 1, "origin", site, origin) || k == 0;
    if (!site->query.empty)
        lsi_order_from(&site->query, &site->scans->desc.key, origin);
    site->query.limit = k;
    return lsi_call_finish(fcinfo, site);
}
