/* Finds the clauses, joins and order of a query that a foreign table's index can use. */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "utils/lsyscache.h"

#include "fdw/planning.h"
#include "key/condition.h"

static Expr *translate(PlannerInfo *root, const LsiForeignRelInfo *info, Expr *clause,
                       List **columns);

/* An AND keeps the arms that give a condition, and an OR needs one from every arm. */
static Expr *translate_arms(PlannerInfo *root, const LsiForeignRelInfo *info, BoolExpr *clause,
                            List **columns) {
    int columns_before = list_length(*columns);
    List *arms = NIL;
    ListCell *cell;

    check_stack_depth();
    foreach (cell, clause->args) {
        Expr *arm = translate(root, info, lfirst(cell), columns);

        if (arm != NULL) {
            arms = lappend(arms, arm);
        } else if (clause->boolop == OR_EXPR) {
            *columns = list_truncate(*columns, columns_before);
            return NULL;
        }
    }
    if (arms == NIL)
        return NULL;
    return clause->boolop == OR_EXPR ? make_orclause(arms) : make_ands_explicit(arms);
}

static Expr *match_test(PlannerInfo *root, const LsiKey *key, Expr *clause) {
    if (IsA(clause, NullTest))
        return lsi_is_key(key, (Node *)((NullTest *)clause)->arg) ? clause : NULL;
    if (!IsA(clause, ScalarArrayOpExpr))
        return (Expr *)lsi_match_condition(root, key, clause);

    ScalarArrayOpExpr *any = (ScalarArrayOpExpr *)clause;
    return any->useOr && lsi_is_key(key, linitial(any->args)) &&
                   op_in_opfamily(any->opno, key->family) &&
                   lsi_is_scan_constant(root, key->rel, lsecond(any->args))
               ? clause
               : NULL;
}

/* A condition that the clause implies, or NULL. Appends the key column of each test in it. */
static Expr *translate(PlannerInfo *root, const LsiForeignRelInfo *info, Expr *clause,
                       List **columns) {
    if (is_orclause(clause) || is_andclause(clause))
        return translate_arms(root, info, (BoolExpr *)clause, columns);
    for (int column = 0; column < info->key_count; column++) {
        Expr *test = match_test(root, &info->keys[column], clause);

        if (test != NULL) {
            *columns = lappend_int(*columns, column);
            return test;
        }
    }

    Expr *derived = lsi_derive_condition(root, &info->keys[0], clause);
    return derived != NULL ? translate(root, info, derived, columns) : NULL;
}

static bool is_exact(Expr *clause, Expr *condition) {
    if (IsA(clause, NullTest))
        return true;
    if (!is_opclause(clause) || !is_opclause(condition))
        return false;

    /* Nothing that is derived has an argument of an exact type. */
    ScanKeyData key = {.sk_subtype = exprType(get_rightop(condition))};
    return lsi_is_exact(&key);
}

/* If any condition is not exact, the scan may return rows that fail any of them. */
void lsi_split_clauses(PlannerInfo *root, const LsiForeignRelInfo *info, List *clauses,
                       LsiClauseSplit *split) {
    bool all_exact = true;
    ListCell *cell;

    memset(split, 0, sizeof(*split));
    foreach (cell, clauses) {
        RestrictInfo *clause = lfirst_node(RestrictInfo, cell);
        Expr *condition = translate(root, info, clause->clause, &split->columns);

        if (condition == NULL) {
            split->local = lappend(split->local, clause);
        } else {
            split->conditions = lappend(split->conditions, condition);
            split->pushed = lappend(split->pushed, clause);
            all_exact &= is_exact(clause->clause, condition);
        }
    }
    if (!all_exact)
        split->local = clauses;
}

static bool is_key_member(PlannerInfo *root, RelOptInfo *rel, EquivalenceClass *class,
                          EquivalenceMember *member, void *key) {
    return lsi_is_key(key, (Node *)member->em_expr);
}

static List *add_distinct(List *sets, Relids set) {
    ListCell *cell;

    foreach (cell, sets)
        if (bms_equal(lfirst(cell), set))
            return sets;
    return lappend(sets, set);
}

List *lsi_useful_outer_relations(PlannerInfo *root, const LsiForeignRelInfo *info) {
    RelOptInfo *rel = info->rel;
    List *joins = list_copy(rel->joininfo), *sets = NIL;
    Relids all = NULL;
    LsiClauseSplit split;
    ListCell *cell;

    for (int column = 0; rel->has_eclass_joins && column < info->key_count; column++)
        joins = list_concat(joins, generate_implied_equalities_for_column(
                                       root, rel, is_key_member, (void *)&info->keys[column],
                                       rel->lateral_referencers));
    lsi_split_clauses(root, info, joins, &split);
    foreach (cell, split.pushed) {
        RestrictInfo *clause = lfirst_node(RestrictInfo, cell);
        Relids outer =
            bms_del_member(bms_union(clause->clause_relids, rel->lateral_relids), rel->relid);

        if (join_clause_is_movable_to(clause, rel) && !bms_is_empty(outer)) {
            sets = add_distinct(sets, outer);
            all = bms_add_members(all, outer);
        }
    }
    return sets != NIL ? add_distinct(sets, all) : NIL;
}
