/*
 * Windows and orders for PostGIS's operators. All conditions compare boxes of float4.
 * What PostGIS makes of a NaN is left to PostGIS, by the recheck.
 */
#include "postgres.h"

#include "utils/float.h"

#include "key/condition.h"
#include "key/postgis_value.h"

/* Covers the rounding of a point's own box in the unit cube, and our trigonometry. */
#define CUBE_MARGIN 2e-7

static float rounded_down(double value) {
    float rounded = (float)value;

    return rounded > value ? nextafterf(rounded, -INFINITY) : rounded;
}

static float rounded_up(double value) {
    return -rounded_down(-value);
}

static double degrees(double radians) {
    return radians / RADIANS_PER_DEGREE;
}

/* False if PostGIS has cut the range short or cannot compare it. */
static bool range_on(const LsiGisValue *area, int axis, float *low, float *high) {
    double place = axis == 0 ? area->x : area->y;

    *low = area->has_box ? area->low[axis] : rounded_down(place);
    *high = area->has_box ? area->high[axis] : rounded_up(place);

    /* PostGIS takes a box that starts with NaN for one that every other contains. */
    return !isnan(area->has_box ? area->low[0] : area->x) && fabsf(*low) < FLT_MAX &&
           fabsf(*high) < FLT_MAX && *low <= *high;
}

static void leave_to_recheck(LsiQuery *query, int axis) {
    lsi_query_narrow(query, axis, -INFINITY, NAN);
    query->needs_recheck = true;
}

/*
 * A value's box reaches the float4 f exactly if the value lies beyond the float4 before f. It lies
 * within two of them exactly if the value does.
 */
static void narrow_in_plane(LsiQuery *query, const LsiGisValue *area, bool within) {
    float low, high;

    for (int axis = 0; axis < 2; axis++) {
        if (!range_on(area, axis, &low, &high))
            leave_to_recheck(query, axis);
        else if (within)
            lsi_query_narrow(query, axis, low, high);
        else
            lsi_query_narrow(query, axis, nextafter(nextafterf(low, -INFINITY), INFINITY),
                             nextafter(nextafterf(high, INFINITY), -INFINITY));
    }
}

/* A value's box ends at or before the float4 f exactly if the value does. */
static void narrow_to_side(LsiQuery *query, StrategyNumber strategy, const LsiGisValue *area) {
    enum {
        BEFORE,
        NOT_AFTER,
        NOT_BEFORE,
        AFTER
    };
    int axis = (strategy - LSI_GEOMETRY_LEFT) / 4, side = (strategy - LSI_GEOMETRY_LEFT) % 4;
    float low, high;

    if (!range_on(area, axis, &low, &high))
        leave_to_recheck(query, axis);
    else if (side == BEFORE || side == NOT_AFTER)
        lsi_query_narrow(query, axis, -INFINITY,
                         side == BEFORE ? nextafterf(low, -INFINITY) : high);
    else
        lsi_query_narrow(query, axis, side == AFTER ? nextafterf(high, INFINITY) : low, INFINITY);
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
        low[axis] = (area->has_box ? area->low[axis] : rounded_down(place[axis])) - CUBE_MARGIN;
        high[axis] = (area->has_box ? area->high[axis] : rounded_up(place[axis])) + CUBE_MARGIN;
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

void lsi_add_gis_condition(LsiQuery *query, const LsiEntryDesc *desc, StrategyNumber strategy,
                           Datum value) {
    LsiGisValue area;

    lsi_gis_read_extent(value, desc->gis.add_box, &area);
    query->needs_recheck |=
        (strategy > LSI_GEOMETRY_WITHIN && strategy < LSI_GEOMETRY_DISTANCE) || area.is_empty;
    query->keeps_odd = true;
    if (area.is_empty)
        lsi_query_narrow(query, 0, NAN, NAN); /* only an empty point can match */
    else if (desc->form == LSI_KEY_GEOGRAPHY)
        narrow_on_sphere(query, &area);
    else if (strategy >= LSI_GEOMETRY_LEFT)
        narrow_to_side(query, strategy, &area);
    else
        narrow_in_plane(query, &area, strategy == LSI_GEOMETRY_WITHIN);
    if (!area.is_empty)
        lsi_query_narrow(query, 1, -INFINITY, NAN);
}

/* Searches outwards from the box around a shape. False if there is no telling where that lies. */
static bool order_from_box(LsiQuery *query, const LsiGisValue *shape) {
    BOX span = {{shape->high[0], shape->high[1]}, {shape->low[0], shape->low[1]}};

    if (shape->geodetic && !span_on_sphere(shape, &span))
        return false;
    query->from_box = true;
    memcpy(query->origin_box, (double[]){span.low.x, span.low.y, span.high.x, span.high.y},
           sizeof(query->origin_box));
    query->origin[0] = (span.low.x + span.high.x) / 2;
    query->origin[1] = (span.low.y + span.high.y) / 2;
    return span.low.x <= span.high.x && span.low.y <= span.high.y;
}

static double magnitude_of_origin(const LsiQuery *query) {
    double sum = fabs(query->origin[0]) + fabs(query->origin[1]);

    for (int i = 0; query->from_box && i < lengthof(query->origin_box); i++)
        sum += fabs(query->origin_box[i]);
    return sum;
}

static void order_by(LsiQuery *query, const LsiEntryDesc *desc, Oid distance, bool between_boxes,
                     Datum value) {
    LsiGisValue shape;

    value = PointerGetDatum(PG_DETOAST_DATUM_COPY(value));
    lsi_gis_read_extent(value, desc->gis.add_box, &shape);

    /* From an empty shape <-> is NULL, and <#> is FLT_MAX. */
    if (shape.is_empty && !between_boxes)
        return;
    query->ordered = true;
    query->on_sphere = desc->form == LSI_KEY_GEOGRAPHY;
    query->gis = (LsiGisOrder){value, distance, between_boxes};
    query->origin[0] = shape.x;
    query->origin[1] = shape.y;

    bool by_box = !shape.is_point || (between_boxes && shape.has_box);
    if (shape.is_empty || (by_box && !order_from_box(query, &shape)) ||
        !(magnitude_of_origin(query) < LSI_GIS_FAR)) {
        /* No order is known beforehand, so all entries are sorted. */
        query->origin[0] = query->origin[1] = 0;
        query->from_box = false;
        query->gis.reach = INFINITY;
    } else if (between_boxes) {
        query->gis.reach = LSI_FLOAT4_SLACK * magnitude_of_origin(query) + FLT_MIN;
    }
}

void lsi_order_from_gis(LsiQuery *query, const LsiEntryDesc *desc, const ScanKeyData *key) {
    order_by(query, desc, key->sk_func.fn_oid, key->sk_strategy == LSI_GEOMETRY_BOX_DISTANCE,
             key->sk_argument);
}

void lsi_order_from_place(LsiQuery *query, const LsiEntryDesc *desc, double x, double y) {
    bool on_sphere = desc->form == LSI_KEY_GEOGRAPHY;
    int32 srid = on_sphere && desc->gis.srid == 0 ? LSI_WGS84_SRID : desc->gis.srid;
    LsiGisPoint point;

    if (on_sphere && !(fabs(x) <= 180 && fabs(y) <= 90))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("the origin (%g, %g) is no place on the globe", x, y),
                errhint("Give the longitude, from -180 to 180, and then the latitude, from -90 "
                        "to 90."));
    order_by(query, desc, desc->gis.distance, false,
             lsi_gis_write(&point, srid, on_sphere, x, lsi_coordinate(y)));
}
