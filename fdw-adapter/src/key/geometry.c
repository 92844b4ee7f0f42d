/* The key type geometry, of PostGIS. */
#include "postgres.h"

#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "key/postgis.h"

static bool has_class(Oid family, Oid type) {
    return OidIsValid(get_opfamily_member(family, type, type, LSI_GEOMETRY_DISTANCE));
}

static void describe(Relation index, LsiKeyDesc *key) {
    lsi_gis_describe(index, key, LSI_GEOMETRY_DISTANCE);
}

static bool knows_operator(StrategyNumber strategy, Oid argument_type) {
    return (strategy >= LSI_GEOMETRY_OVERLAP && strategy <= LSI_GEOMETRY_DISTANCE) ||
           (strategy >= LSI_GEOMETRY_LEFT && strategy <= LSI_GEOMETRY_BOX_DISTANCE);
}

/* False if PostGIS has cut the range short or cannot compare it. */
static bool range_on(const LsiGisValue *area, int axis, float *low, float *high) {
    double place = axis == 0 ? area->x : area->y;

    *low = area->has_box ? area->low[axis] : lsi_round_down(place);
    *high = area->has_box ? area->high[axis] : lsi_round_up(place);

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

static bool holds_for_point(const LsiKeyDesc *key, const ScanKeyData *condition, double x,
                            double y) {
    LsiGisPoint space;

    return DatumGetBool(OidFunctionCall2(condition->sk_func.fn_oid,
                                         lsi_gis_write(&space, lsi_gis_key(key)->srid, false, x, y),
                                         condition->sk_argument));
}

/*
 * In later releases of PostGIS, 3.5 among them, an empty geometry contains every other and lies
 * within it. The operator itself is asked. Returns false if that makes no difference here.
 */
static bool narrow_with_empties(LsiQuery *query, const LsiKeyDesc *key,
                                const ScanKeyData *condition) {
    LsiGisValue area;
    LsiQuery plane;

    if (!holds_for_point(key, condition, NAN, lsi_null()))
        return false;
    lsi_gis_read_extent(condition->sk_argument, lsi_gis_key(key)->add_box, &area);
    if (area.is_empty && !holds_for_point(key, condition, 0, 0))
        return false;
    query->keeps_odd = query->needs_recheck = true;
    lsi_query_narrow(query, 0, -INFINITY, NAN);
    if (area.is_empty)
        return true;

    lsi_query_init(&plane, query->dimensions);
    narrow_in_plane(&plane, &area, condition->sk_strategy == LSI_GEOMETRY_WITHIN);
    lsi_query_narrow(query, 0, plane.low[0], NAN);
    lsi_query_narrow(query, 1, plane.low[1], lsi_null());
    if (query->box_count == 0) {
        double boxes[2][4] = {{plane.low[0], plane.low[1], plane.high[0], plane.high[1]},
                              {NAN, lsi_null(), NAN, lsi_null()}};

        query->boxes = memcpy(palloc(sizeof(boxes)), boxes, sizeof(boxes));
        query->box_count = lengthof(boxes);
    }
    return true;
}

static void narrow(LsiQuery *query, const LsiKeyDesc *key, const ScanKeyData *condition) {
    StrategyNumber strategy = condition->sk_strategy;
    LsiGisValue area;

    if ((strategy == LSI_GEOMETRY_WITHIN || strategy == LSI_GEOMETRY_CONTAINS) &&
        narrow_with_empties(query, key, condition))
        return;
    if (!lsi_gis_begin_condition(query, key, condition->sk_argument, &area))
        return;
    if (strategy >= LSI_GEOMETRY_LEFT) {
        narrow_to_side(query, strategy, &area);
    } else {
        /* ~ and ~= imply that the boxes overlap. */
        query->needs_recheck |= strategy > LSI_GEOMETRY_WITHIN;
        narrow_in_plane(query, &area, strategy == LSI_GEOMETRY_WITHIN);
    }
}

static bool span_in_plane(const LsiGisValue *shape, BOX *span) {
    *span = (BOX){.low = {shape->low[0], shape->low[1]}, .high = {shape->high[0], shape->high[1]}};
    return true;
}

static void order_by(LsiQuery *query, const LsiKeyDesc *key, const ScanKeyData *distance) {
    lsi_gis_order(query, key,
                  (LsiGisOrder){distance->sk_argument, distance->sk_func.fn_oid,
                                distance->sk_strategy == LSI_GEOMETRY_BOX_DISTANCE},
                  span_in_plane);
}

static void order_from(LsiQuery *query, const LsiKeyDesc *key, const double *origin) {
    const LsiGisKey *gis = lsi_gis_key(key);
    LsiGisPoint space;
    Datum point = lsi_gis_write(&space, gis->srid, false, origin[0], lsi_coordinate(origin[1]));

    lsi_gis_order(query, key, (LsiGisOrder){point, gis->distance}, span_in_plane);
}

/* Found by name, since the operator classes of release 0.1.0 do not have it. */
static Oid st_expand_beside(Oid postgis_operator, Oid geometry) {
    return GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum("st_expand"),
                           PointerGetDatum(buildoidvector((Oid[]){geometry, FLOAT8OID}, 2)),
                           ObjectIdGetDatum(get_func_namespace(get_opcode(postgis_operator))));
}

static OpExpr *within_distance(const LsiKeyColumn *column, const OpExpr *distance, Node *radius) {
    Oid type = column->input_type;
    Oid expand = st_expand_beside(distance->opno, type);

    if (!OidIsValid(expand) ||
        distance->opno != get_opfamily_member(column->family, type, type, LSI_GEOMETRY_DISTANCE))
        return NULL;
    return lsi_gis_within_box(column, distance, radius, LSI_GEOMETRY_OVERLAP, expand);
}

const LsiKeyType lsi_geometry_key = {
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
    .predicate_cost = 10,
};
