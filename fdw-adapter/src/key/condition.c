/* Turns scan keys into queries, by the operations of their key type. */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "key/condition.h"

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

static void require_known(const LsiKeyDesc *key, const ScanKeyData *operation) {
    if (!key->type->knows_operator(operation->sk_strategy, operation->sk_subtype))
        elog(ERROR, "unknown strategy %d for type %u", operation->sk_strategy,
             operation->sk_subtype);
}

void lsi_add_condition(LsiQuery *query, const LsiKeyDesc *key, const ScanKeyData *condition) {
    int axis = (condition->sk_attno - 1) * key->type->axes;

    Assert(axis >= 0 && axis < query->dimensions);
    if (condition->sk_flags & SK_SEARCHNULL) {
        lsi_query_narrow(query, axis, lsi_null(), lsi_null());
    } else if (condition->sk_flags & SK_SEARCHNOTNULL) {
        lsi_query_narrow(query, axis, -INFINITY, NAN);
    } else if (condition->sk_flags & SK_ISNULL) {
        query->empty = true;
    } else {
        require_known(key, condition);
        key->type->narrow(query, key, condition);
    }
}

void lsi_add_order(LsiQuery *query, const LsiKeyDesc *key, const ScanKeyData *distance) {
    require_known(key, distance);
    if (key->type->order_by == NULL)
        elog(ERROR, "the key of this learned index has no distance");
    if (!(distance->sk_flags & SK_ISNULL))
        key->type->order_by(query, key, distance);
}

void lsi_order_from(LsiQuery *query, const LsiKeyDesc *key, const double *origin) {
    if (key->type->order_from != NULL) {
        key->type->order_from(query, key, origin);
        return;
    }
    query->ordered = true;
    for (int axis = 0; axis < query->dimensions; axis++)
        query->origin[axis] = lsi_coordinate(origin[axis]);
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
