/*
 * Values, orders and bounds on a distance, for both of PostGIS's types. All their conditions
 * compare boxes of float4, and what PostGIS makes of a NaN is left to PostGIS, by the recheck.
 */
#include "postgres.h"

#include "access/genam.h"
#include "nodes/nodeFuncs.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "key/expression.h"
#include "key/postgis.h"

StaticAssertDecl(sizeof(LsiGisKey) <= sizeof(((LsiKeyDesc *)0)->details), "the details must fit");
StaticAssertDecl(sizeof(LsiGisPoint) <= sizeof(LsiKeySpace), "a point must fit");

void lsi_gis_describe(Relation index, LsiKeyDesc *key, StrategyNumber distance) {
    Form_pg_attribute attribute = TupleDescAttr(RelationGetDescr(index), 0);
    Oid type = index->rd_opcintype[0];
    int32 modifier = attribute->atttypmod;

    getBaseTypeAndTypmod(attribute->atttypid, &modifier);
    key->returnable = lsi_gis_is_plain_point(modifier);
    *(LsiGisKey *)key->details = (LsiGisKey){
        .srid = lsi_gis_srid_of(modifier),
        .distance = get_opcode(get_opfamily_member(index->rd_opfamily[0], type, type, distance)),
        .add_box = index_getprocid(index, 1, LSI_ADD_BOX_PROCEDURE),
        .geodetic = distance == LSI_GEOGRAPHY_DISTANCE};
}

void lsi_gis_read_key(Datum value, ItemPointer row, double *coordinates) {
    LsiGisValue point;

    lsi_gis_read(value, &point);
    if (!point.is_point)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("a learned index holds only points, and this %s is not one",
                       point.geodetic ? "geography" : "geometry"),
                errdetail("It is in the row with ctid (%u,%u).", ItemPointerGetBlockNumber(row),
                          ItemPointerGetOffsetNumber(row)),
                errhint("Index its ST_Centroid, leave it out with a partial index, or use GiST."));
    coordinates[0] = point.is_empty ? NAN : lsi_coordinate(point.x);
    coordinates[1] = point.is_empty ? lsi_null() : lsi_coordinate(point.y);
}

Datum lsi_gis_restore(const LsiKeyDesc *key, const LsiBatch *batch, int entry, int axis,
                      LsiKeySpace *space) {
    return lsi_gis_write((LsiGisPoint *)space, lsi_gis_key(key)->srid, lsi_gis_key(key)->geodetic,
                         lsi_batch_coordinate(batch, entry, axis),
                         lsi_batch_coordinate(batch, entry, axis + 1));
}

bool lsi_gis_begin_condition(LsiQuery *query, const LsiKeyDesc *key, Datum value,
                             LsiGisValue *area) {
    lsi_gis_read_extent(value, lsi_gis_key(key)->add_box, area);
    query->keeps_odd = true;
    query->needs_recheck |= area->is_empty;

    /* Only an empty point can match an empty area, and it can match no other. */
    if (area->is_empty)
        lsi_query_narrow(query, 0, NAN, NAN);
    else
        lsi_query_narrow(query, 1, -INFINITY, NAN);
    return !area->is_empty;
}

/* Searches outwards from the box around a shape. False if there is no telling where that lies. */
static bool order_from_box(LsiQuery *query, const LsiGisValue *shape, LsiGisSpan span_of) {
    BOX span;

    if (!span_of(shape, &span))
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

void lsi_gis_order(LsiQuery *query, const LsiKeyDesc *key, LsiGisOrder order, LsiGisSpan span_of) {
    LsiGisValue shape;

    order.origin = PointerGetDatum(PG_DETOAST_DATUM_COPY(order.origin));
    lsi_gis_read_extent(order.origin, lsi_gis_key(key)->add_box, &shape);

    /* From an empty shape <-> is NULL, and <#> is FLT_MAX. */
    if (shape.is_empty && !order.between_boxes)
        return;
    query->ordered = true;
    query->on_sphere = lsi_gis_key(key)->geodetic;
    query->gis = order;
    query->origin[0] = shape.x;
    query->origin[1] = shape.y;

    bool by_box = !shape.is_point || (order.between_boxes && shape.has_box);
    if (shape.is_empty || (by_box && !order_from_box(query, &shape, span_of)) ||
        !(magnitude_of_origin(query) < LSI_GIS_FAR)) {
        /* No order is known beforehand, so all entries are sorted. */
        query->origin[0] = query->origin[1] = 0;
        query->from_box = false;
        query->gis.reach = INFINITY;
    } else if (order.between_boxes) {
        query->gis.reach = LSI_FLOAT4_SLACK * magnitude_of_origin(query) + FLT_MIN;
    }
}

/* The box is a little wider than the rounding. NaN is the largest radius. */
OpExpr *lsi_gis_within_box(const LsiKeyColumn *column, const OpExpr *distance, Node *radius,
                           StrategyNumber overlap, Oid expand) {
    Oid type = column->input_type;
    Node *finite =
        lsi_make_call(F_FLOAT8LARGER, FLOAT8OID, lsi_make_float8(0),
                      lsi_make_call(F_FLOAT8SMALLER, FLOAT8OID, radius, lsi_make_float8(1e300)));
    Node *wider = lsi_make_call(F_FLOAT8MUL, FLOAT8OID, finite, lsi_make_float8(1 + 1e-9));

    return lsi_make_condition(get_opfamily_member(column->family, type, type, overlap),
                              get_leftop(distance),
                              lsi_make_call(expand, type, get_rightop(distance), wider));
}
