/*
 * The one place where clauses are matched to a key. Beside the index's own operators, it derives
 * conditions from bounds on a distance and from functions that GiST could serve.
 */
#include "postgres.h"

#include "catalog/pg_am.h"
#include "commands/defrem.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "nodes/supportnodes.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "base/compat.h"
#include "key/expression.h"
#include "plan/match.h"

/* One key column, while a clause is matched to it. */
typedef struct Target {
    PlannerInfo *root;
    const LsiKey *key;
    const LsiKeyColumn *column;
} Target;

LsiKey lsi_key_of(const IndexOptInfo *index) {
    LsiKey key = {index->rel, lsi_key_type_of(index->opfamily[0], index->opcintype[0]),
                  index->nkeycolumns};

    /* No index with another key can be built. */
    Assert(key.type != NULL && key.count <= LSI_MAX_DIMENSIONS);
    for (int i = 0; i < key.count; i++)
        key.columns[i] =
            (LsiKeyColumn){(Node *)list_nth_node(TargetEntry, index->indextlist, i)->expr,
                           index->opfamily[i], index->opcintype[i]};
    return key;
}

bool lsi_is_key_column(const LsiKeyColumn *column, Node *node) {
    while (IsA(node, RelabelType))
        node = (Node *)((RelabelType *)node)->arg;
    return column->expression != NULL && equal(node, column->expression);
}

bool lsi_is_scan_constant(PlannerInfo *root, RelOptInfo *rel, Node *node) {
    return (node != NULL && IsA(node, Const)) ||
           (!bms_is_member(rel->relid, pull_varnos(root, node)) &&
            !contain_volatile_functions(node) && !contain_subplans(node));
}

static bool is_binary_operator(const void *node) {
    return is_opclause(node) && list_length(((const OpExpr *)node)->args) == 2;
}

/* Returns a call of any operator as key OP value, if it is that or can be turned round. */
static OpExpr *with_key_on_left(const Target *target, void *expression) {
    if (!is_binary_operator(expression))
        return NULL;

    OpExpr *call = expression;
    if (lsi_is_key_column(target->column, get_rightop(call)) &&
        OidIsValid(get_commutator(call->opno))) {
        call = copyObject(call);
        CommuteOpExpr(call);
    }
    return lsi_is_key_column(target->column, get_leftop(call)) &&
                   lsi_is_scan_constant(target->root, target->key->rel, get_rightop(call))
               ? call
               : NULL;
}

static OpExpr *match_operator(const Target *target, Expr *clause) {
    OpExpr *call = with_key_on_left(target, clause);

    return call != NULL && op_in_opfamily(call->opno, target->column->family) ? call : NULL;
}

/* The clause as a test, if the index takes it as it stands. */
static Expr *match_test(const Target *target, Expr *clause) {
    if (IsA(clause, NullTest))
        return lsi_is_key_column(target->column, (Node *)((NullTest *)clause)->arg) ? clause : NULL;
    if (!IsA(clause, ScalarArrayOpExpr))
        return (Expr *)match_operator(target, clause);

    ScalarArrayOpExpr *any = (ScalarArrayOpExpr *)clause;
    return any->useOr && lsi_is_key_column(target->column, linitial(any->args)) &&
                   op_in_opfamily(any->opno, target->column->family) &&
                   lsi_is_scan_constant(target->root, target->key->rel, lsecond(any->args))
               ? clause
               : NULL;
}

/* key <-> origin < radius, written either way round and with or without equality. */
static List *derive_from_distance(const Target *target, OpExpr *bound) {
    const LsiKeyType *type = target->key->type;
    Oid comparison = get_opcode(bound->opno);
    bool below = comparison == F_FLOAT8LT || comparison == F_FLOAT8LE;

    if (type->within_distance == NULL ||
        (!below && comparison != F_FLOAT8GT && comparison != F_FLOAT8GE))
        return NIL;

    Node *radius = below ? get_rightop(bound) : get_leftop(bound);
    OpExpr *distance = with_key_on_left(target, below ? get_leftop(bound) : get_rightop(bound));
    if (distance == NULL ||
        !OidIsValid(get_op_opfamily_sortfamily(distance->opno, target->column->family)) ||
        !lsi_is_scan_constant(target->root, target->key->rel, radius))
        return NIL;

    OpExpr *condition = type->within_distance(target->column, distance, radius);
    return condition != NULL ? list_make1(condition) : NIL;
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
static List *derive_from_function(const Target *target, FuncExpr *call) {
    SupportRequestIndexCondition request = {.type = T_SupportRequestIndexCondition,
                                            .root = target->root,
                                            .funcid = call->funcid,
                                            .node = (Node *)call,
                                            .indexarg = -1};
    List *conditions = NIL;
    ListCell *cell;

    foreach (cell, call->args)
        if (lsi_is_key_column(target->column, lfirst(cell)))
            request.indexarg = foreach_current_index(cell);
    if (request.indexarg < 0 || !OidIsValid(get_func_support(call->funcid)))
        return NIL;

    request.opfamily = gist_family_of(target->column->input_type);
    if (!OidIsValid(request.opfamily))
        return NIL;
    request.index = makeNode(IndexOptInfo);
    request.index->rel = target->key->rel;
    request.index->relam = GIST_AM_OID;

    Datum offered = OidFunctionCall1(get_func_support(call->funcid), PointerGetDatum(&request));
    foreach (cell, (List *)DatumGetPointer(offered)) {
        OpExpr *condition = match_operator(target, lfirst(cell));

        if (condition != NULL)
            conditions = lappend(conditions, condition);
    }
    return conditions;
}

/* Conditions that all follow from the clause. */
static List *derive(const Target *target, Expr *clause) {
    const LsiKeyType *type = target->key->type;
    List *conditions = is_binary_operator(clause) ? derive_from_distance(target, (OpExpr *)clause)
                       : is_funcclause(clause)    ? derive_from_function(target, (FuncExpr *)clause)
                                                  : NIL;
    ListCell *cell;

    foreach (cell, conditions) {
        OpExpr *condition = lfirst(cell);
        Node *value = get_rightop(condition);

        if (type->widen != NULL)
            value = type->widen(target->column, value);

        /* A constant value is computed now, since a recheck would compute it for each row. */
        lfirst(cell) = lsi_make_condition(condition->opno, get_leftop(condition),
                                          eval_const_expressions(target->root, value));
    }
    return conditions;
}

static bool is_exact(const LsiKeyType *type, Expr *test) {
    return IsA(test, NullTest) || (is_opclause(test) && type->is_exact != NULL &&
                                   type->is_exact(exprType(get_rightop(test))));
}

static bool match_column(const Target *target, int column, Expr *clause, LsiMatch *match) {
    Expr *test = match_test(target, clause);
    List *tests = test != NULL ? list_make1(test) : derive(target, clause);

    if (tests == NIL)
        return false;
    *match = (LsiMatch){.condition = make_ands_explicit(tests),
                        .derived = test == NULL,
                        .exact = test != NULL && is_exact(target->key->type, test)};
    for (int i = 0; i < list_length(tests); i++)
        match->columns = lappend_int(match->columns, column);
    return true;
}

/* An AND keeps the arms that give a condition, and an OR needs one from every arm. */
static bool match_arms(PlannerInfo *root, const LsiKey *key, BoolExpr *clause, LsiMatch *match) {
    List *arms = NIL;
    ListCell *cell;
    LsiMatch arm;

    check_stack_depth();
    *match = (LsiMatch){0};
    foreach (cell, clause->args) {
        if (lsi_match_clause(root, key, lfirst(cell), &arm)) {
            arms = lappend(arms, arm.condition);
            match->columns = list_concat(match->columns, arm.columns);
            match->derived |= arm.derived;
        } else if (clause->boolop == OR_EXPR) {
            return false;
        }
    }
    if (arms != NIL)
        match->condition =
            clause->boolop == OR_EXPR ? make_orclause(arms) : make_ands_explicit(arms);
    return arms != NIL;
}

bool lsi_match_clause(PlannerInfo *root, const LsiKey *key, Expr *clause, LsiMatch *match) {
    if (is_orclause(clause) || is_andclause(clause))
        return match_arms(root, key, (BoolExpr *)clause, match);
    for (int i = 0; i < key->count; i++)
        if (match_column(&(Target){root, key, &key->columns[i]}, i, clause, match))
            return true;
    return false;
}

OpExpr *lsi_match_order(PlannerInfo *root, const LsiKey *key) {
    Target target = {root, key, &key->columns[0]};
    ListCell *cell;

    if (root->query_pathkeys == NIL)
        return NULL;

    PathKey *first = linitial(root->query_pathkeys);
    if (!lsi_is_ascending(first) || first->pk_nulls_first || first->pk_eclass->ec_has_volatile)
        return NULL;
    foreach (cell, lsi_equivalence_members(first->pk_eclass, key->rel)) {
        EquivalenceMember *member = lfirst(cell);
        OpExpr *call = bms_equal(member->em_relids, key->rel->relids)
                           ? with_key_on_left(&target, member->em_expr)
                           : NULL;

        if (call != NULL &&
            get_op_opfamily_sortfamily(call->opno, target.column->family) == first->pk_opfamily)
            return call;
    }
    return NULL;
}
