/*
 * Windows for the operators on point. Only containment in a box is exact. The others get a window
 * that is surely wide enough, and PostgreSQL's own operator has the last word on each row.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "fmgr.h"
#include "utils/float.h"
#include "utils/fmgrprotos.h"

#include "key/condition.h"

/* Covers the operators' tolerance, and any rounding in their arithmetic and in ours. */
#define TOLERANCE (2 * EPSILON)
#define ROUNDING 1e-14

PG_FUNCTION_INFO_V1(lsi_within_reach);

/* point <-> centre <= radius. Unlike <@ it takes a NaN as float8's <= does. */
Datum lsi_within_reach(PG_FUNCTION_ARGS) {
    CIRCLE *circle = PG_GETARG_CIRCLE_P(1);
    Datum distance =
        DirectFunctionCall2(point_distance, PG_GETARG_DATUM(0), PointPGetDatum(&circle->center));

    PG_RETURN_BOOL(float8_le(DatumGetFloat8(distance), circle->radius));
}

bool lsi_knows_point_operator(StrategyNumber strategy, Oid argument_type) {
    switch (strategy) {
    case RTContainedByStrategyNumber:
        return argument_type == BOXOID || argument_type == CIRCLEOID || argument_type == POLYGONOID;
    case LSI_WITHIN_REACH_STRATEGY:
        return argument_type == CIRCLEOID;
    case RTLeftStrategyNumber:
    case RTRightStrategyNumber:
    case RTSameStrategyNumber:
    case RTBelowStrategyNumber:
    case RTAboveStrategyNumber:
    case RTOldBelowStrategyNumber:
    case RTOldAboveStrategyNumber:
    case RTKNNSearchStrategyNumber:
        return argument_type == POINTOID;
    default:
        return false;
    }
}

void lsi_narrow_to_box(LsiQuery *query, const BOX *box) {
    /* point <@ box compares as C does: a NaN on either side fails. */
    if (!(box->low.x <= box->high.x && box->low.y <= box->high.y)) {
        query->empty = true;
        return;
    }
    lsi_query_narrow(query, 0, box->low.x, box->high.x);
    lsi_query_narrow(query, 1, box->low.y, box->high.y);
}

/* To a box and a margin around it. If any of that is not finite, any point may match. */
static void narrow_around(LsiQuery *query, Point low, Point high, double margin) {
    double size = fabs(low.x) + fabs(low.y) + fabs(high.x) + fabs(high.y) + fabs(margin);

    margin += TOLERANCE + ROUNDING * size;
    if (!isfinite(2 * size)) {
        lsi_query_narrow(query, 0, -INFINITY, NAN);
        return;
    }
    lsi_query_narrow(query, 0, low.x - margin, high.x + margin);
    lsi_query_narrow(query, 1, low.y - margin, high.y + margin);
}

static void narrow_to_polygon(LsiQuery *query, Datum value) {
    POLYGON *polygon = DatumGetPolygonP(value);
    BOX bounds = polygon->boundbox;

    /* The crossing test puts some points with a NaN inside, wherever the polygon lies. */
    query->keeps_odd = true;
    narrow_around(query, bounds.low, bounds.high, 0);
    if ((Pointer)polygon != DatumGetPointer(value))
        pfree(polygon);
}

static void narrow_to_side(LsiQuery *query, int axis, double border, bool below) {
    query->empty |= isnan(border);
    lsi_query_narrow(query, axis, below ? -INFINITY : border, below ? border : INFINITY);
}

void lsi_add_point_condition(LsiQuery *query, StrategyNumber strategy, Oid type, Datum value) {
    const Point *point = DatumGetPointP(value);

    if (type == BOXOID) {
        lsi_narrow_to_box(query, DatumGetBoxP(value));
    } else if (type == CIRCLEOID) {
        const CIRCLE *circle = DatumGetCircleP(value);

        narrow_around(query, circle->center, circle->center, circle->radius);
    } else if (type == POLYGONOID) {
        narrow_to_polygon(query, value);
    } else if (strategy == RTSameStrategyNumber) {
        narrow_around(query, *point, *point, 0);
    } else if (strategy == RTLeftStrategyNumber || strategy == RTRightStrategyNumber) {
        narrow_to_side(query, 0, point->x, strategy == RTLeftStrategyNumber);
    } else {
        narrow_to_side(query, 1, point->y,
                       strategy == RTBelowStrategyNumber || strategy == RTOldBelowStrategyNumber);
    }
}
