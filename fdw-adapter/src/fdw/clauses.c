/* Splits a foreign table's clauses between its index and the executor, and finds useful joins. */
#include "postgres.h"

#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"

#include "fdw/planning.h"

/* If any condition is not exact, the scan may return rows that fail any of them. */
void lsi_split_clauses(PlannerInfo *root, const LsiForeignRelInfo *info, List *clauses,
                       LsiClauseSplit *split) {
    bool all_exact = true;
    ListCell *cell;

    memset(split, 0, sizeof(*split));
    foreach (cell, clauses) {
        RestrictInfo *clause = lfirst_node(RestrictInfo, cell);
        LsiMatch match;

        if (lsi_match_clause(root, &info->key, clause->clause, &match)) {
            split->conditions = lappend(split->conditions, match.condition);
            split->columns = list_concat(split->columns, match.columns);
            split->pushed = lappend(split->pushed, clause);
            all_exact &= match.exact;
        } else {
            split->local = lappend(split->local, clause);
        }
    }
    if (!all_exact)
        split->local = clauses;
}

static bool is_key_member(PlannerInfo *root, RelOptInfo *rel, EquivalenceClass *class,
                          EquivalenceMember *member, void *column) {
    return lsi_is_key_column(column, (Node *)member->em_expr);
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

    for (int column = 0; rel->has_eclass_joins && column < info->key.count; column++)
        joins = list_concat(joins, generate_implied_equalities_for_column(
                                       root, rel, is_key_member, (void *)&info->key.columns[column],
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
