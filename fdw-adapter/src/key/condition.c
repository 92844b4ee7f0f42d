/* Turns scan keys into queries, and has the windows of the comparisons on float8. */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "key/condition.h"

static bool is_float(Oid type) {
    return type == FLOAT8OID || type == FLOAT4OID;
}

bool lsi_knows_operator(StrategyNumber strategy, Oid argument_type) {
    if (strategy >= LSI_GEOMETRY_OVERLAP)
        return strategy <= LSI_GEOMETRY_BOX_DISTANCE;
    if (is_float(argument_type))
        return strategy >= BTLessStrategyNumber && strategy <= BTGreaterStrategyNumber;
    return lsi_knows_point_operator(strategy, argument_type);
}

bool lsi_is_exact(const ScanKeyData *key) {
    return (key->sk_flags & (SK_SEARCHNULL | SK_SEARCHNOTNULL)) || is_float(key->sk_subtype) ||
           key->sk_subtype == BOXOID;
}

Expr *lsi_describe_condition(Relation index, int column, Expr *condition, ScanKey key) {
    *key = (ScanKeyData){.sk_attno = column + 1};
    if (IsA(condition, NullTest)) {
        bool wants_null = ((NullTest *)condition)->nulltesttype == IS_NULL;

        key->sk_flags = SK_ISNULL | (wants_null ? SK_SEARCHNULL : SK_SEARCHNOTNULL);
        return NULL;
    }

    bool is_any = IsA(condition, ScalarArrayOpExpr);
    Oid operation =
        is_any ? ((ScalarArrayOpExpr *)condition)->opno : castNode(OpExpr, condition)->opno;
    int strategy;
    Oid key_type;
    get_op_opfamily_properties(operation, index->rd_opfamily[column],
                               exprType((Node *)condition) != BOOLOID, &strategy, &key_type,
                               &key->sk_subtype);
    key->sk_strategy = strategy;
    key->sk_func.fn_oid = get_opcode(operation);
    return is_any ? lsecond(((ScalarArrayOpExpr *)condition)->args)
                  : (Expr *)get_rightop(condition);
}

void lsi_set_key_value(ScanKey key, Datum value, bool is_null) {
    key->sk_argument = value;
    key->sk_flags = is_null ? SK_ISNULL : 0;
}

static void require_known(const ScanKeyData *key) {
    if (!lsi_knows_operator(key->sk_strategy, key->sk_subtype))
        elog(ERROR, "unknown strategy %d for type %u", key->sk_strategy, key->sk_subtype);
}

/* Floats compare in the order of the coordinates, where NaN is the greatest value. */
static void narrow_by_comparison(LsiQuery *query, int axis, StrategyNumber strategy, double value) {
    switch (strategy) {
    case BTLessStrategyNumber:
        query->empty |= value == -INFINITY;
        lsi_query_narrow(query, axis, -INFINITY,
                         isnan(value) ? INFINITY : nextafter(value, -INFINITY));
        break;
    case BTLessEqualStrategyNumber:
        lsi_query_narrow(query, axis, -INFINITY, value);
        break;
    case BTEqualStrategyNumber:
        lsi_query_narrow(query, axis, value, value);
        break;
    case BTGreaterEqualStrategyNumber:
        lsi_query_narrow(query, axis, value, NAN);
        break;
    default:
        query->empty |= isnan(value);
        lsi_query_narrow(query, axis, value == INFINITY ? NAN : nextafter(value, INFINITY), NAN);
    }
}

static void narrow_by_operator(LsiQuery *query, const LsiEntryDesc *desc, const ScanKeyData *key) {
    Datum value = key->sk_argument;
    int axis = key->sk_attno - 1;

    require_known(key);
    if (lsi_is_gis(desc)) {
        lsi_add_gis_condition(query, desc, key->sk_strategy, value);
        return;
    }
    query->needs_recheck |= !lsi_is_exact(key);
    if (is_float(key->sk_subtype))
        narrow_by_comparison(query, axis, key->sk_strategy,
                             lsi_coordinate(key->sk_subtype == FLOAT8OID ? DatumGetFloat8(value)
                                                                         : DatumGetFloat4(value)));
    else
        lsi_add_point_condition(query, key->sk_strategy, key->sk_subtype, value);
}

void lsi_add_condition(LsiQuery *query, const LsiEntryDesc *desc, const ScanKeyData *key) {
    int axis = key->sk_attno - 1;

    if (key->sk_flags & SK_SEARCHNULL)
        lsi_query_narrow(query, axis, lsi_null(), lsi_null());
    else if (key->sk_flags & SK_SEARCHNOTNULL)
        lsi_query_narrow(query, axis, -INFINITY, NAN);
    else if (key->sk_flags & SK_ISNULL)
        query->empty = true;
    else
        narrow_by_operator(query, desc, key);
}

void lsi_order_from(LsiQuery *query, const LsiEntryDesc *desc, const double *origin) {
    if (lsi_is_gis(desc)) {
        lsi_order_from_place(query, desc, origin[0], origin[1]);
        return;
    }
    query->ordered = true;
    for (int axis = 0; axis < query->dimensions; axis++)
        query->origin[axis] = lsi_coordinate(origin[axis]);
}

void lsi_add_order(LsiQuery *query, const LsiEntryDesc *desc, const ScanKeyData *key) {
    const Point *point = DatumGetPointP(key->sk_argument);

    require_known(key);
    if (key->sk_flags & SK_ISNULL)
        return;
    if (lsi_is_gis(desc))
        lsi_order_from_gis(query, desc, key);
    else
        lsi_order_from(query, desc, (double[]){point->x, point->y});
}
