/* The key type geography, of PostGIS. Its boxes lie in the unit cube, and our axes are degrees. */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "utils/float.h"
#include "utils/lsyscache.h"

#include "key/expression.h"
#include "key/postgis.h"

/* What PostGIS gives a geography that names no SRID. */
#define WGS84_SRID 4326

/* Covers the rounding of a point's own box in the unit cube, and our trigonometry. */
#define CUBE_MARGIN 2e-7

static bool has_class(Oid family, Oid type) {
    return OidIsValid(get_opfamily_member(family, type, type, LSI_GEOGRAPHY_DISTANCE));
}

static void describe(Relation index, LsiKeyDesc *key) {
    lsi_gis_describe(index, key, LSI_GEOGRAPHY_DISTANCE);
}

static bool knows_operator(StrategyNumber strategy, Oid argument_type) {
    return strategy == LSI_GEOGRAPHY_OVERLAP || strategy == LSI_GEOGRAPHY_DISTANCE;
}

static double degrees(double radians) {
    return radians / RADIANS_PER_DEGREE;
}

/* The least and the greatest magnitude in a range. */
static double nearest_to_zero(double low, double high) {
    return Max(0, Max(low, -high));
}

static double farthest_from_zero(double low, double high) {
    return Max(-low, high);
}

/* Near a pole z hardly changes, so the distance from the axis has to bound the latitude too. */
static void find_latitudes(const double *low, const double *high, BOX *span) {
    double inner = hypot(nearest_to_zero(low[0], high[0]), nearest_to_zero(low[1], high[1]));
    double outer = hypot(farthest_from_zero(low[0], high[0]), farthest_from_zero(low[1], high[1]));

    span->low.y =
        degrees(Max(asin(Max(-1, Min(1, low[2]))), atan2(low[2], low[2] < 0 ? inner : outer)));
    span->high.y =
        degrees(Min(asin(Max(-1, Min(1, high[2]))), atan2(high[2], high[2] > 0 ? inner : outer)));
}

/* Seen from the axis, a rectangle beside it spans less than half a turn around its middle. */
static void find_longitudes(const double *low, const double *high, BOX *span) {
    bool around_axis = low[0] <= 0 && high[0] >= 0 && low[1] <= 0 && high[1] >= 0;
    double middle = degrees(atan2(low[1] + high[1], low[0] + high[0]));

    span->low.x = around_axis ? -180 : middle;
    span->high.x = around_axis ? 180 : middle;
    for (int corner = 0; corner < 4 && !around_axis; corner++) {
        double angle = degrees(atan2(corner & 1 ? high[1] : low[1], corner & 2 ? high[0] : low[0]));

        angle = middle + remainder(angle - middle, 360);
        span->low.x = Min(span->low.x, angle);
        span->high.x = Max(span->high.x, angle);
    }
}

/* The longitudes, which may run past 180, and latitudes of a value's box. False if it has none. */
static bool span_on_sphere(const LsiGisValue *area, BOX *span) {
    double low[3], high[3], place[3];

    lsi_place_on_sphere(area->x, area->y, place);
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = (area->has_box ? area->low[axis] : lsi_round_down(place[axis])) - CUBE_MARGIN;
        high[axis] = (area->has_box ? area->high[axis] : lsi_round_up(place[axis])) + CUBE_MARGIN;
        if (!isfinite(high[axis] - low[axis]) || low[axis] > high[axis])
            return false;
    }
    find_latitudes(low, high, span);
    find_longitudes(low, high, span);
    return true;
}

/* && on a geography takes longer than fetching the row, so only entries near the border get it. */
static void spare_recheck_inside(LsiQuery *query, const LsiGisValue *area) {
    for (int axis = 0; axis < 3; axis++) {
        double low = area->low[axis] + CUBE_MARGIN, high = area->high[axis] - CUBE_MARGIN;

        query->cube_low[axis] = query->has_cube ? Max(low, query->cube_low[axis]) : low;
        query->cube_high[axis] = query->has_cube ? Min(high, query->cube_high[axis]) : high;
    }
    query->has_cube = true;
}

static void narrow_on_sphere(LsiQuery *query, const LsiGisValue *area) {
    BOX span;
    bool has_span = span_on_sphere(area, &span);

    lsi_query_narrow(query, 0, -INFINITY, NAN);
    if (has_span && area->has_box)
        spare_recheck_inside(query, area);
    else
        query->needs_recheck = true;
    if (!has_span)
        return;

    double west = span.low.x, east = span.high.x;
    lsi_query_narrow(query, 1, span.low.y, span.high.y);
    if (west > -180 && east < 180) {
        lsi_query_narrow(query, 0, west, east);
    } else if (east - west < 360 && query->box_count == 0) {
        double *boxes = palloc(8 * sizeof(double));
        double south = query->low[1], north = query->high[1];

        memcpy(boxes,
               (double[]){west > -180 ? west : west + 360, south, 180, north, -180, south,
                          east < 180 ? east : east - 360, north},
               8 * sizeof(double));
        query->boxes = boxes;
        query->box_count = 2;
    }
}

static void narrow(LsiQuery *query, const LsiKeyDesc *key, const ScanKeyData *condition) {
    LsiGisValue area;

    if (lsi_gis_begin_condition(query, key, condition->sk_argument, &area))
        narrow_on_sphere(query, &area);
}

static void order_by(LsiQuery *query, const LsiKeyDesc *key, const ScanKeyData *distance) {
    lsi_gis_order(query, key, (LsiGisOrder){distance->sk_argument, distance->sk_func.fn_oid},
                  span_on_sphere);
}

static void order_from(LsiQuery *query, const LsiKeyDesc *key, const double *origin) {
    const LsiGisKey *gis = lsi_gis_key(key);
    double x = origin[0], y = origin[1];
    LsiGisPoint space;

    if (!(fabs(x) <= 180 && fabs(y) <= 90))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("the origin (%g, %g) is no place on the globe", x, y),
                errhint("Give the longitude, from -180 to 180, and then the latitude, from -90 "
                        "to 90."));

    Datum point = lsi_gis_write(&space, gis->srid != 0 ? gis->srid : WGS84_SRID, true, x, y);
    lsi_gis_order(query, key, (LsiGisOrder){point, gis->distance}, span_on_sphere);
}

static Oid expansion_of(const LsiKeyColumn *column) {
    return get_opfamily_proc(column->family, column->input_type, column->input_type,
                             LSI_EXPAND_PROCEDURE);
}

/* PostGIS widens a geography by metres on the Earth, whatever globe its SRID stands for. */
static bool is_on_earth(const LsiKeyColumn *column, Node *origin) {
    LsiGisValue value = {.srid = lsi_gis_srid_of(exprTypmod(column->expression))};

    if (value.srid == 0 && IsA(origin, Const) && !((Const *)origin)->constisnull)
        lsi_gis_read(((Const *)origin)->constvalue, &value);
    return value.srid == WGS84_SRID;
}

static OpExpr *within_distance(const LsiKeyColumn *column, const OpExpr *distance, Node *radius) {
    if (!is_on_earth(column, get_rightop(distance)))
        return NULL;
    return lsi_gis_within_box(column, distance, radius, LSI_GEOGRAPHY_OVERLAP,
                              expansion_of(column));
}

/*
 * Longitudes 180 and -180, or two at a pole, name one place, but their boxes need not overlap. A
 * metre more is past the rounding, and keeps the rows that GiST loses there.
 */
static Node *widen(const LsiKeyColumn *column, Node *area) {
    return lsi_make_call(expansion_of(column), column->input_type, area, lsi_make_float8(1));
}

const LsiKeyType lsi_geography_key = {
    .axes = 2,
    .has_class = has_class,
    .describe = describe,
    .read = lsi_gis_read_key,
    .restore = lsi_gis_restore,
    .knows_operator = knows_operator,
    .narrow = narrow,
    .order_by = order_by,
    .order_from = order_from,
    .within_distance = within_distance,
    .widen = widen,
    .predicate_cost = 40,
};
