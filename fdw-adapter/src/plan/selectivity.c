/* Gives a table the row estimate of its index's models, and costs its paths to suit. */
#include "postgres.h"

#include "access/detoast.h"
#include "access/genam.h"
#include "catalog/pg_type.h"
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

/*
 * The price of a PostGIS predicate for one point, in units of cpu_operator_cost. It is on the low
 * side, since a parallel worker takes tens of milliseconds to load PostGIS: one is then started
 * from about 100,000 rows in the plane, and 25,000 on the sphere.
 */
#define PLANE_TEST_COST 10
#define SPHERE_TEST_COST 40

/* An argument with this many vertices doubles the price. */
#define DOUBLING_VERTICES 100
#define BYTES_PER_VERTEX 16

/* The share of the table that the models expect for the clauses that they can judge. */
static bool estimate_share(PlannerInfo *root, IndexOptInfo *index, List **estimated,
                           double *share) {
    List *conditions = NIL, *columns = NIL;
    LsiEstimate estimate;
    LsiFailure failure;
    ListCell *cell;

    *estimated = NIL;
    for (int column = 0; column < index->nkeycolumns; column++) {
        LsiKey key = lsi_key_of(index, column);

        foreach (cell, index->rel->baserestrictinfo) {
            RestrictInfo *clause = lfirst_node(RestrictInfo, cell);
            Expr *condition = (Expr *)lsi_match_condition(root, &key, clause->clause);

            if (condition == NULL)
                condition = lsi_derive_condition(root, &key, clause->clause);
            if (is_opclause(condition) && restriction_is_securely_promotable(clause, index->rel) &&
                (IsA(estimate_expression_value(root, get_rightop(condition)), Const) ||
                 lsi_depends_on_parameters(get_rightop(condition)))) {
                conditions = lappend(conditions, condition);
                columns = lappend_int(columns, column);
                *estimated = lappend(*estimated, clause);
            }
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

/* PostGIS's GiST has statistics of its own, and a B-tree on one of several columns does too. */
static bool has_rival_on_points(RelOptInfo *rel) {
    ListCell *cell;

    foreach (cell, rel->indexlist) {
        IndexOptInfo *index = lfirst_node(IndexOptInfo, cell);

        for (int column = 0; column < index->nkeycolumns && !lsi_is_learned(index->relam); column++)
            if (index->opcintype[column] == POINTOID)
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
 * be run in parallel and compiled. Returns whether a clause got cheaper.
 */
static bool price_for_points(PlannerInfo *root, const LsiKey *key, List *clauses) {
    bool on_sphere =
        OidIsValid(get_opfamily_member(key->family, key->type, key->type, LSI_GEOGRAPHY_OVERLAP));
    bool cheaper = false;
    ListCell *cell;

    foreach (cell, clauses) {
        RestrictInfo *clause = lfirst_node(RestrictInfo, cell);
        FuncExpr *call = (FuncExpr *)clause->clause;
        QualCost declared = {0}, whole;

        if (!IsA(call, FuncExpr))
            continue;
        add_function_cost(root, call->funcid, (Node *)call, &declared);
        cost_qual_eval_node(&whole, (Node *)call, root);

        Cost fair = (on_sphere ? SPHERE_TEST_COST : PLANE_TEST_COST) * cpu_operator_cost *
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
    LsiKey key = lsi_key_of(index, 0);
    double before = rel->rows, share;
    List *estimated;
    ListCell *cell;

    if (index->indpred != NIL || lsi_hides_rows(root, rel) ||
        !estimate_share(root, index, &estimated, &share))
        return false;
    rel->rows = clamp_row_est(
        rel->tuples * share *
        clauselist_selectivity(root, list_difference_ptr(rel->baserestrictinfo, estimated), 0,
                               JOIN_INNER, NULL));

    /*
     * PostgreSQL takes every window on points for a thousandth of the table. A GiST path costed so
     * would beat ours on any larger window, so it is costed again with the true share.
     */
    if (index->opcintype[0] == POINTOID && has_rival_on_points(rel)) {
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
