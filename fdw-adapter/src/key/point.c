/*
 * The key type point. Only containment in a box is exact. The other operators get a window
 * that is surely wide enough, and PostgreSQL's own operator has the last word on each row.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "fmgr.h"
#include "nodes/nodeFuncs.h"
#include "utils/float.h"
#include "utils/fmgroids.h"
#include "utils/fmgrprotos.h"
#include "utils/lsyscache.h"

#include "key/condition.h"
#include "key/expression.h"

/* Of our own operator <=@, which the planner derives from a bound on <->. */
#define WITHIN_REACH_STRATEGY RTOverlapStrategyNumber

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

static bool has_class(Oid family, Oid type) {
    return type == POINTOID;
}

static void read_value(Datum value, ItemPointer row, double *coordinates) {
    coordinates[0] = lsi_coordinate(DatumGetPointP(value)->x);
    coordinates[1] = lsi_coordinate(DatumGetPointP(value)->y);
}

static Datum restore(const LsiKeyDesc *key, const LsiBatch *batch, int entry, int axis,
                     LsiKeySpace *space) {
    Point *point = (Point *)space;

    *point = (Point){lsi_batch_coordinate(batch, entry, axis),
                     lsi_batch_coordinate(batch, entry, axis + 1)};
    return PointPGetDatum(point);
}

static bool is_exact(Oid argument_type) {
    return argument_type == BOXOID;
}

static bool knows_operator(StrategyNumber strategy, Oid argument_type) {
    switch (strategy) {
    case RTContainedByStrategyNumber:
        return argument_type == BOXOID || argument_type == CIRCLEOID || argument_type == POLYGONOID;
    case WITHIN_REACH_STRATEGY:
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

static void narrow(LsiQuery *query, const LsiKeyDesc *key, const ScanKeyData *condition) {
    StrategyNumber strategy = condition->sk_strategy;
    Oid type = condition->sk_subtype;
    Datum value = condition->sk_argument;
    const Point *point = DatumGetPointP(value);

    query->needs_recheck |= !is_exact(type);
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

static void order_by(LsiQuery *query, const LsiKeyDesc *key, const ScanKeyData *distance) {
    const Point *origin = DatumGetPointP(distance->sk_argument);

    lsi_order_from(query, key, (double[]){origin->x, origin->y});
}

static OpExpr *within_distance(const LsiKeyColumn *column, const OpExpr *distance, Node *radius) {
    return lsi_make_condition(
        get_opfamily_member(column->family, POINTOID, CIRCLEOID, WITHIN_REACH_STRATEGY),
        get_leftop(distance),
        lsi_make_call(F_CIRCLE_POINT_FLOAT8, CIRCLEOID, get_rightop(distance), radius));
}

const LsiKeyType lsi_point_key = {
    .axes = 2,
    .has_class = has_class,
    .read = read_value,
    .restore = restore,
    .knows_operator = knows_operator,
    .is_exact = is_exact,
    .narrow = narrow,
    .order_by = order_by,
    .within_distance = within_distance,
    .lacks_statistics = true,
};
