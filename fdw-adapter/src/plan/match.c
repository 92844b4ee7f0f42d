/* Matches clauses to a key, and derives index conditions from bounds on distance and functions. */
#include "postgres.h"

#include "access/stratnum.h"
#include "catalog/pg_am.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "nodes/supportnodes.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "base/compat.h"
#include "key/condition.h"
#include "plan/match.h"

LsiKey lsi_key_of(const IndexOptInfo *index, int column) {
    return (LsiKey){index->rel, (Node *)list_nth_node(TargetEntry, index->indextlist, column)->expr,
                    index->opfamily[column], index->opcintype[column]};
}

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

OpExpr *lsi_match_order(PlannerInfo *root, const LsiKey *key) {
    ListCell *cell;

    if (root->query_pathkeys == NIL)
        return NULL;

    PathKey *first = linitial(root->query_pathkeys);
    if (!lsi_is_ascending(first) || first->pk_nulls_first || first->pk_eclass->ec_has_volatile)
        return NULL;
    foreach (cell, lsi_equivalence_members(first->pk_eclass, key->rel)) {
        EquivalenceMember *member = lfirst(cell);
        OpExpr *call = bms_equal(member->em_relids, key->rel->relids)
                           ? lsi_with_key_on_left(root, key, member->em_expr)
                           : NULL;

        if (call != NULL &&
            get_op_opfamily_sortfamily(call->opno, key->family) == first->pk_opfamily)
            return call;
    }
    return NULL;
}

static Expr *call_of(Oid function, Oid result, void *first, void *second) {
    return (Expr *)makeFuncExpr(function, result, list_make2(first, second), InvalidOid, InvalidOid,
                                COERCE_EXPLICIT_CALL);
}

static Const *float_constant(double value) {
    return makeConst(FLOAT8OID, -1, InvalidOid, sizeof(float8), Float8GetDatum(value), false, true);
}

/* Only a geography's operator class has it. */
static Oid expansion_of(const LsiKey *key) {
    return get_opfamily_proc(key->family, key->type, key->type, LSI_EXPAND_PROCEDURE);
}

/*
 * Longitudes 180 and -180, or two at a pole, name one place, but their boxes need not overlap. A
 * metre more is past the rounding, and keeps the rows that GiST loses there.
 */
static Node *widened(const LsiKey *key, Node *area) {
    Oid expand = expansion_of(key);

    return OidIsValid(expand) ? (Node *)call_of(expand, key->type, area, float_constant(1)) : area;
}

/* key OP area. A constant area is computed now, since a recheck would compute it for each row. */
static Expr *box_condition(PlannerInfo *root, const LsiKey *key, Oid operation, Node *left,
                           Node *area) {
    return make_opclause(operation, BOOLOID, false, (Expr *)left,
                         (Expr *)eval_const_expressions(root, widened(key, area)), InvalidOid,
                         InvalidOid);
}

static Expr *within_reach(const LsiKey *key, OpExpr *distance, Node *radius) {
    Oid reach = get_opfamily_member(key->family, POINTOID, CIRCLEOID, LSI_WITHIN_REACH_STRATEGY);

    return make_opclause(reach, BOOLOID, false, (Expr *)get_leftop(distance),
                         call_of(F_CIRCLE_POINT_FLOAT8, CIRCLEOID, get_rightop(distance), radius),
                         InvalidOid, InvalidOid);
}

/* key && expand(origin, radius), a little wider than the rounding. NaN is the largest radius. */
static Expr *within_box(PlannerInfo *root, const LsiKey *key, OpExpr *distance, Node *radius,
                        StrategyNumber overlap, Oid expand) {
    Expr *finite = call_of(F_FLOAT8LARGER, FLOAT8OID, float_constant(0),
                           call_of(F_FLOAT8SMALLER, FLOAT8OID, radius, float_constant(1e300)));
    Expr *wider = call_of(F_FLOAT8MUL, FLOAT8OID, finite, float_constant(1 + 1e-9));

    if (!OidIsValid(expand))
        return NULL;
    return box_condition(root, key, get_opfamily_member(key->family, key->type, key->type, overlap),
                         get_leftop(distance),
                         (Node *)call_of(expand, key->type, get_rightop(distance), wider));
}

/* Found by name, since the operator classes of release 0.1.0 do not have it. */
static Oid st_expand_beside(Oid postgis_operator, Oid geometry) {
    return GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum("st_expand"),
                           PointerGetDatum(buildoidvector((Oid[]){geometry, FLOAT8OID}, 2)),
                           ObjectIdGetDatum(get_func_namespace(get_opcode(postgis_operator))));
}

static bool is_member(const LsiKey *key, const OpExpr *call, StrategyNumber strategy) {
    return call->opno == get_opfamily_member(key->family, key->type, key->type, strategy);
}

/* PostGIS widens a geography by metres on the Earth, whatever globe its SRID stands for. */
static bool is_on_earth(const LsiKey *key, Node *origin) {
    LsiGisValue value = {.srid = lsi_gis_srid_of(exprTypmod(key->expression))};

    if (value.srid == 0 && IsA(origin, Const) && !((Const *)origin)->constisnull)
        lsi_gis_read(((Const *)origin)->constvalue, &value);
    return value.srid == LSI_WGS84_SRID;
}

/* key <-> origin < radius, written either way round and with or without equality. */
static Expr *derive_from_distance(PlannerInfo *root, const LsiKey *key, OpExpr *bound) {
    Oid comparison = get_opcode(bound->opno);
    bool below = comparison == F_FLOAT8LT || comparison == F_FLOAT8LE;

    if (!below && comparison != F_FLOAT8GT && comparison != F_FLOAT8GE)
        return NULL;

    Node *radius = below ? get_rightop(bound) : get_leftop(bound);
    OpExpr *distance =
        lsi_with_key_on_left(root, key, (Expr *)(below ? get_leftop(bound) : get_rightop(bound)));
    if (distance == NULL || !lsi_is_scan_constant(root, key->rel, radius))
        return NULL;
    if (is_member(key, distance, RTKNNSearchStrategyNumber))
        return within_reach(key, distance, radius);
    if (is_member(key, distance, LSI_GEOMETRY_DISTANCE))
        return within_box(root, key, distance, radius, LSI_GEOMETRY_OVERLAP,
                          st_expand_beside(distance->opno, key->type));
    if (is_member(key, distance, LSI_GEOGRAPHY_DISTANCE) && is_on_earth(key, get_rightop(distance)))
        return within_box(root, key, distance, radius, LSI_GEOGRAPHY_OVERLAP, expansion_of(key));
    return NULL;
}

/* InvalidOid if there is none. Finding the class reads a whole catalog, so the last one is kept. */
static Oid gist_family_of(Oid type) {
    static Oid class;
    Oid family, input;

    if (OidIsValid(class) && get_opclass_opfamily_and_input_type(class, &family, &input) &&
        input == type)
        return family;
    class = GetDefaultOpClass(type, GIST_AM_OID);
    return OidIsValid(class) ? get_opclass_family(class) : InvalidOid;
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

    request.opfamily = gist_family_of(key->type);
    if (!OidIsValid(request.opfamily))
        return NULL;
    request.index = makeNode(IndexOptInfo);
    request.index->rel = key->rel;
    request.index->relam = GIST_AM_OID;

    Datum offered = OidFunctionCall1(get_func_support(call->funcid), PointerGetDatum(&request));
    foreach (cell, (List *)DatumGetPointer(offered)) {
        OpExpr *condition = lsi_match_condition(root, key, lfirst(cell));

        if (condition != NULL)
            conditions =
                lappend(conditions, box_condition(root, key, condition->opno, get_leftop(condition),
                                                  get_rightop(condition)));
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
