/* Gives a table the row estimate of its index's models, and costs its paths to suit. */
#include "postgres.h"

#include "access/detoast.h"
#include "access/genam.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/plancat.h"
#include "optimizer/restrictinfo.h"
#include "utils/lsyscache.h"

#include "journal/indexcache.h"
#include "plan/estimate.h"
#include "plan/match.h"
#include "plan/plain.h"
#include "plan/selectivity.h"

/* An argument with this many vertices doubles the price. */
#define DOUBLING_VERTICES 100
#define BYTES_PER_VERTEX 16

/* A single operator whose value is known now, or will be when a prepared statement runs. */
static bool is_known_window(PlannerInfo *root, Expr *condition) {
    return is_opclause(condition) &&
           (IsA(estimate_expression_value(root, get_rightop(condition)), Const) ||
            lsi_depends_on_parameters(get_rightop(condition)));
}

/* The share of the table that the models expect for the clauses that they can estimate. */
static bool estimate_share(PlannerInfo *root, IndexOptInfo *index, const LsiKey *key,
                           List **estimated, double *share) {
    List *conditions = NIL, *columns = NIL;
    LsiEstimate estimate;
    LsiFailure failure;
    ListCell *cell;

    *estimated = NIL;
    foreach (cell, index->rel->baserestrictinfo) {
        RestrictInfo *clause = lfirst_node(RestrictInfo, cell);
        LsiMatch match;

        if (restriction_is_securely_promotable(clause, index->rel) &&
            lsi_match_clause(root, key, clause->clause, &match) &&
            is_known_window(root, match.condition)) {
            conditions = lappend(conditions, match.condition);
            columns = list_concat(columns, match.columns);
            *estimated = lappend(*estimated, clause);
        }
    }
    if (conditions == NIL)
        return false;

    Relation relation = index_open(index->indexoid, NoLock);
    bool known =
        lsi_estimate(root, index->rel, relation, conditions, columns, true, &estimate, &failure);
    index_close(relation, NoLock);
    *share = known ? Min(1, Max(1, estimate.entries) / Max(1, index->rel->tuples)) : 0;
    return known;
}

/* Whether an index that is not learned has a key column of this type. */
static bool has_other_index_on(RelOptInfo *rel, Oid type) {
    ListCell *cell;

    foreach (cell, rel->indexlist) {
        IndexOptInfo *index = lfirst_node(IndexOptInfo, cell);

        for (int column = 0; column < index->nkeycolumns && !lsi_is_learned(index->relam); column++)
            if (index->opcintype[column] == type)
                return true;
    }
    return false;
}

static void make_paths_again(PlannerInfo *root, RelOptInfo *rel) {
    rel->pathlist = rel->partial_pathlist = rel->ppilist = NIL;
    lsi_add_plain_paths(root, rel);
}

static void scale_rows(List *paths, double factor) {
    ListCell *cell;

    foreach (cell, paths)
        ((Path *)lfirst(cell))->rows = clamp_row_est(((Path *)lfirst(cell))->rows * factor);
}

/* In the arguments that are known, which the predicate may walk for each row. */
static double vertices_in(PlannerInfo *root, List *arguments) {
    double bytes = 0;
    ListCell *cell;

    foreach (cell, arguments) {
        Const *value = (Const *)estimate_expression_value(root, lfirst(cell));

        if (IsA(value, Const) && !value->constisnull && value->constlen == -1)
            bytes += toast_raw_datum_size(value->constvalue);
    }
    return bytes / BYTES_PER_VERTEX;
}

/*
 * PostGIS prices its predicates for two large shapes, at up to 10,000 operators. GiST gets by with
 * that because its row estimates are often too low; with true ones, a search of a millisecond would
 * be run in parallel and compiled. The key types' prices are on the low side, since a worker takes
 * tens of milliseconds to load PostGIS. Returns whether a clause got cheaper.
 */
static bool price_for_points(PlannerInfo *root, const LsiKey *key, List *clauses) {
    bool cheaper = false;
    ListCell *cell;

    foreach (cell, clauses) {
        RestrictInfo *clause = lfirst_node(RestrictInfo, cell);
        FuncExpr *call = (FuncExpr *)clause->clause;
        QualCost declared = {0}, whole;

        if (!IsA(call, FuncExpr) || key->type->predicate_cost == 0)
            continue;
        add_function_cost(root, call->funcid, (Node *)call, &declared);
        cost_qual_eval_node(&whole, (Node *)call, root);

        Cost fair = key->type->predicate_cost * cpu_operator_cost *
                    (1 + vertices_in(root, call->args) / DOUBLING_VERTICES);
        if (fair < declared.per_tuple) {
            clause->eval_cost = whole;
            clause->eval_cost.per_tuple -= declared.per_tuple - fair;
            cheaper = true;
        }
    }
    if (cheaper)
        cost_qual_eval(&key->rel->baserestrictcost, key->rel->baserestrictinfo, root);
    return cheaper;
}

bool lsi_correct_rows(PlannerInfo *root, IndexOptInfo *index) {
    RelOptInfo *rel = index->rel;
    LsiKey key = lsi_key_of(index);
    double before = rel->rows, share;
    List *estimated;
    ListCell *cell;

    if (index->indpred != NIL || lsi_hides_rows(root, rel) ||
        !estimate_share(root, index, &key, &estimated, &share))
        return false;
    rel->rows = clamp_row_est(
        rel->tuples * share *
        clauselist_selectivity(root, list_difference_ptr(rel->baserestrictinfo, estimated), 0,
                               JOIN_INNER, NULL));

    /*
     * PostgreSQL takes every window on points for a thousandth of the table. A GiST path costed so
     * would beat ours on any larger window, so it is costed again with the true share.
     */
    if (key.type->lacks_statistics && has_other_index_on(rel, index->opcintype[0])) {
        foreach (cell, estimated)
            lfirst_node(RestrictInfo, cell)->norm_selec =
                foreach_current_index(cell) == 0 ? share : 1;
        make_paths_again(root, rel);
    } else if (price_for_points(root, &key, estimated)) {
        make_paths_again(root, rel);
    } else {
        scale_rows(rel->pathlist, rel->rows / before);
        scale_rows(rel->partial_pathlist, rel->rows / before);
    }
    return true;
}
