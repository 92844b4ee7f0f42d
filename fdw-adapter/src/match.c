/* Matches clauses to a key, and derives index conditions from bounds on distance and functions. */
#include "postgres.h"

#include "access/stratnum.h"
#include "catalog/pg_am.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "nodes/supportnodes.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "condition.h"
#include "match.h"

bool lsi_is_key(const LsiKey *key, Node *node) {
    while (IsA(node, RelabelType))
        node = (Node *)((RelabelType *)node)->arg;
    return key->expression != NULL && equal(node, key->expression);
}

bool lsi_is_scan_constant(PlannerInfo *root, RelOptInfo *rel, Node *node) {
    return (node != NULL && IsA(node, Const)) ||
           (!bms_is_member(rel->relid, pull_varnos(root, node)) &&
            !contain_volatile_functions(node) && !contain_subplans(node));
}

static bool is_binary_operator(const void *node) {
    return is_opclause(node) && list_length(((const OpExpr *)node)->args) == 2;
}

OpExpr *lsi_with_key_on_left(PlannerInfo *root, const LsiKey *key, Expr *expression) {
    if (!is_binary_operator(expression))
        return NULL;

    OpExpr *call = (OpExpr *)expression;
    if (lsi_is_key(key, get_rightop(call)) && OidIsValid(get_commutator(call->opno))) {
        call = copyObject(call);
        CommuteOpExpr(call);
    }
    return lsi_is_key(key, get_leftop(call)) &&
                   lsi_is_scan_constant(root, key->rel, get_rightop(call))
               ? call
               : NULL;
}

OpExpr *lsi_match_condition(PlannerInfo *root, const LsiKey *key, Expr *clause) {
    OpExpr *call = lsi_with_key_on_left(root, key, clause);

    return call != NULL && op_in_opfamily(call->opno, key->family) ? call : NULL;
}

/* key <-> origin < radius, written either way round and with or without equality. */
static Expr *derive_from_distance(PlannerInfo *root, const LsiKey *key, OpExpr *bound) {
    Oid comparison = get_opcode(bound->opno);
    bool below = comparison == F_FLOAT8LT || comparison == F_FLOAT8LE;

    if (key->type != POINTOID || (!below && comparison != F_FLOAT8GT && comparison != F_FLOAT8GE))
        return NULL;

    Node *radius = below ? get_rightop(bound) : get_leftop(bound);
    OpExpr *distance =
        lsi_with_key_on_left(root, key, (Expr *)(below ? get_leftop(bound) : get_rightop(bound)));
    Oid reach = get_opfamily_member(key->family, POINTOID, CIRCLEOID, LSI_WITHIN_REACH_STRATEGY);
    if (distance == NULL || get_opcode(distance->opno) != F_POINT_DISTANCE || !OidIsValid(reach) ||
        !lsi_is_scan_constant(root, key->rel, radius))
        return NULL;

    Expr *circle = (Expr *)makeFuncExpr(F_CIRCLE_POINT_FLOAT8, CIRCLEOID,
                                        list_make2(get_rightop(distance), radius), InvalidOid,
                                        InvalidOid, COERCE_EXPLICIT_CALL);
    return make_opclause(reach, BOOLOID, false, (Expr *)get_leftop(distance), circle, InvalidOid,
                         InvalidOid);
}

/*
 * Longitudes 180 and -180, or two at a pole, name one place, but their boxes need not overlap. A
 * metre more is past the rounding, and keeps the rows that GiST loses there.
 */
static OpExpr *widened(const LsiKey *key, OpExpr *overlap) {
    Oid expand = get_opfamily_proc(key->family, key->type, key->type, LSI_EXPAND_PROCEDURE);

    if (!OidIsValid(expand))
        return overlap;

    Const *metre =
        makeConst(FLOAT8OID, -1, InvalidOid, sizeof(float8), Float8GetDatum(1), false, true);
    Expr *area = (Expr *)makeFuncExpr(expand, key->type, list_make2(get_rightop(overlap), metre),
                                      InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL);
    return (OpExpr *)make_opclause(overlap->opno, BOOLOID, false, (Expr *)get_leftop(overlap), area,
                                   InvalidOid, InvalidOid);
}

/*
 * PostGIS derives index conditions for ST_Intersects and its kin only for the built-in access
 * methods. So we ask the function's support routine what it would give the type's GiST index.
 */
static Expr *derive_from_function(PlannerInfo *root, const LsiKey *key, FuncExpr *call) {
    SupportRequestIndexCondition request = {.type = T_SupportRequestIndexCondition,
                                            .root = root,
                                            .funcid = call->funcid,
                                            .node = (Node *)call,
                                            .indexarg = -1};
    List *conditions = NIL;
    ListCell *cell;

    foreach (cell, call->args)
        if (lsi_is_key(key, lfirst(cell)))
            request.indexarg = foreach_current_index(cell);
    if (request.indexarg < 0 || !OidIsValid(get_func_support(call->funcid)))
        return NULL;

    Oid gist_class = GetDefaultOpClass(key->type, GIST_AM_OID);
    if (!OidIsValid(gist_class))
        return NULL;
    request.opfamily = get_opclass_family(gist_class);
    request.index = makeNode(IndexOptInfo);
    request.index->rel = key->rel;
    request.index->relam = GIST_AM_OID;

    Datum offered = OidFunctionCall1(get_func_support(call->funcid), PointerGetDatum(&request));
    foreach (cell, (List *)DatumGetPointer(offered)) {
        OpExpr *condition = lsi_match_condition(root, key, lfirst(cell));

        if (condition != NULL)
            conditions = lappend(conditions, widened(key, condition));
    }
    return conditions != NIL ? make_ands_explicit(conditions) : NULL;
}

/* An AND keeps the arms that give a condition, and an OR needs one from every arm. */
static Expr *derive_from_arms(PlannerInfo *root, const LsiKey *key, BoolExpr *clause) {
    bool anything_new = false;
    List *arms = NIL;
    ListCell *cell;

    foreach (cell, clause->args) {
        Expr *derived = lsi_derive_condition(root, key, lfirst(cell));
        Expr *arm = derived ? derived : (Expr *)lsi_match_condition(root, key, lfirst(cell));

        anything_new |= derived != NULL;
        if (arm == NULL && clause->boolop == OR_EXPR)
            return NULL;
        if (arm != NULL)
            arms = lappend(arms, arm);
    }
    if (!anything_new)
        return NULL;
    return clause->boolop == OR_EXPR ? make_orclause(arms) : make_ands_explicit(arms);
}

Expr *lsi_derive_condition(PlannerInfo *root, const LsiKey *key, Expr *clause) {
    if (is_binary_operator(clause))
        return derive_from_distance(root, key, (OpExpr *)clause);
    if (is_funcclause(clause))
        return derive_from_function(root, key, (FuncExpr *)clause);
    if (is_orclause(clause) || is_andclause(clause))
        return derive_from_arms(root, key, (BoolExpr *)clause);
    return NULL;
}
