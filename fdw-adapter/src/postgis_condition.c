/*
 * Windows and orders for PostGIS's operators. All of them compare boxes of float4, and each implies
 * that the boxes overlap. What PostGIS makes of a NaN is left to PostGIS, by the recheck.
 */
#include "postgres.h"

#include <float.h>

#include "utils/float.h"

#include "condition.h"
#include "postgis_value.h"

/* Covers the rounding of a point's own box in the unit cube, and our trigonometry. */
#define CUBE_MARGIN 2e-7

/* What PostGIS gives a geography that names no SRID. */
#define WGS84_SRID 4326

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

/* A value's box reaches the float4 f exactly if the value lies beyond the float4 before f. */
static void narrow_in_plane(LsiQuery *query, const LsiGisValue *area) {
    double point[2] = {area->x, area->y};

    /* PostGIS takes a box that starts with NaN for one that every other contains. */
    bool anywhere = isnan(area->has_box ? area->low[0] : area->x);

    for (int axis = 0; axis < 2; axis++) {
        float low = area->has_box ? area->low[axis] : rounded_down(point[axis]);
        float high = area->has_box ? area->high[axis] : rounded_up(point[axis]);

        if (!anywhere && fabsf(low) < FLT_MAX && fabsf(high) < FLT_MAX && low <= high) {
            lsi_query_narrow(query, axis, nextafter(nextafterf(low, -INFINITY), INFINITY),
                             nextafter(nextafterf(high, INFINITY), -INFINITY));
        } else {
            lsi_query_narrow(query, axis, -INFINITY, NAN);
            query->needs_recheck = true;
        }
    }
}

/* The least and the greatest magnitude in a range. */
static double nearest_to_zero(double low, double high) {
    return Max(0, Max(low, -high));
}

static double farthest_from_zero(double low, double high) {
    return Max(-low, high);
}

/* Near a pole z hardly changes, so the distance from the axis has to bound the latitude too. */
static void narrow_latitude(LsiQuery *query, const double *low, const double *high) {
    double inner = hypot(nearest_to_zero(low[0], high[0]), nearest_to_zero(low[1], high[1]));
    double outer = hypot(farthest_from_zero(low[0], high[0]), farthest_from_zero(low[1], high[1]));

    lsi_query_narrow(query, 1, degrees(atan2(low[2], low[2] < 0 ? inner : outer)),
                     degrees(atan2(high[2], high[2] > 0 ? inner : outer)));
}

/* Seen from the axis, a rectangle beside it spans less than half a turn around its middle. */
static void narrow_longitude(LsiQuery *query, const double *low, const double *high) {
    if (low[0] <= 0 && high[0] >= 0 && low[1] <= 0 && high[1] >= 0)
        return;

    double middle = degrees(atan2(low[1] + high[1], low[0] + high[0]));
    double west = middle, east = middle;
    for (int corner = 0; corner < 4; corner++) {
        double angle = degrees(atan2(corner & 1 ? high[1] : low[1], corner & 2 ? high[0] : low[0]));

        angle = middle + remainder(angle - middle, 360);
        west = Min(west, angle);
        east = Max(east, angle);
    }
    if (west > -180 && east < 180) {
        lsi_query_narrow(query, 0, west, east);
    } else if (query->box_count == 0) {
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

static void narrow_on_sphere(LsiQuery *query, const LsiGisValue *area) {
    double low[3], high[3], place[3];

    lsi_place_on_sphere(area->x, area->y, place);
    lsi_query_narrow(query, 0, -INFINITY, NAN);
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = (area->has_box ? area->low[axis] : rounded_down(place[axis])) - CUBE_MARGIN;
        high[axis] = (area->has_box ? area->high[axis] : rounded_up(place[axis])) + CUBE_MARGIN;
        if (!isfinite(high[axis] - low[axis]) || low[axis] > high[axis])
            return;
    }
    narrow_latitude(query, low, high);
    narrow_longitude(query, low, high);
}

void lsi_add_gis_condition(LsiQuery *query, const LsiLayout *layout, StrategyNumber strategy,
                           Datum value) {
    LsiGisValue area;

    lsi_gis_read_extent(value, layout->gis.add_box, &area);
    query->needs_recheck |= strategy != LSI_GEOMETRY_OVERLAP || area.is_empty;
    query->keeps_odd = true;
    if (area.is_empty)
        lsi_query_narrow(query, 0, NAN, NAN); /* only an empty point can match */
    else if (layout->form == LSI_KEY_GEOGRAPHY)
        narrow_on_sphere(query, &area);
    else
        narrow_in_plane(query, &area);
    if (!area.is_empty)
        lsi_query_narrow(query, 1, -INFINITY, NAN);
}

/* Searches from the middle of the box. No part of the shape is farther from there than reach. */
static void order_from_box(LsiQuery *query, const LsiGisValue *shape) {
    double middle[3], squares = 0;

    for (int axis = 0; axis < (shape->geodetic ? 3 : 2); axis++) {
        double half = ((double)shape->high[axis] - shape->low[axis]) / 2;

        middle[axis] = shape->low[axis] + half;
        squares += half * half;
    }
    query->reach = sqrt(squares);
    if (shape->geodetic) {
        double off_axis = hypot(middle[0], middle[1]);

        query->reach += fabs(1 - hypot(off_axis, middle[2]));
        query->origin[0] = degrees(atan2(middle[1], middle[0]));
        query->origin[1] = degrees(atan2(middle[2], off_axis));
    } else {
        memcpy(query->origin, middle, 2 * sizeof(double));
    }
}

void lsi_order_from_gis(LsiQuery *query, const LsiLayout *layout, Datum value) {
    LsiGisValue shape;

    value = PointerGetDatum(PG_DETOAST_DATUM_COPY(value));
    lsi_gis_read_extent(value, layout->gis.add_box, &shape);
    if (shape.is_empty)
        return;
    query->ordered = true;
    query->on_sphere = layout->form == LSI_KEY_GEOGRAPHY;
    query->gis_origin = value;
    query->origin[0] = shape.x;
    query->origin[1] = shape.y;
    if (!shape.is_point)
        order_from_box(query, &shape);

    /* Then no order is known beforehand, and all entries are sorted. */
    if (!(fabs(query->origin[0]) + fabs(query->origin[1]) + query->reach < FLT_MAX)) {
        query->origin[0] = query->origin[1] = 0;
        query->reach = INFINITY;
    }
}

void lsi_order_from_place(LsiQuery *query, const LsiLayout *layout, double x, double y) {
    bool on_sphere = layout->form == LSI_KEY_GEOGRAPHY;
    int32 srid = on_sphere && layout->gis.srid == 0 ? WGS84_SRID : layout->gis.srid;
    LsiGisPoint point;

    if (on_sphere && !(fabs(x) <= 180 && fabs(y) <= 90))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("the origin (%g, %g) is no place on the globe", x, y),
                errhint("Give the longitude, from -180 to 180, and then the latitude, from -90 "
                        "to 90."));
    lsi_order_from_gis(query, layout, lsi_gis_write(&point, srid, on_sphere, x, lsi_coordinate(y)));
}
