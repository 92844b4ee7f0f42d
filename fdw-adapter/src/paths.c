/*
 * Two things that an access method cannot do by its callbacks: give the table's row estimate from
 * the models, and use clauses that are not operators of the index.
 */
#include "postgres.h"

#include "access/genam.h"
#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"

#include "am.h"
#include "estimate.h"
#include "match.h"
#include "paths.h"

/* A cached selectivity above 1 marks a clause as redundant. */
#define REDUNDANT 2

static bool is_learned(const IndexOptInfo *index) {
    return index->amcostestimate == (void (*)())lsi_cost_estimate && !index->hypothetical;
}

static LsiKey key_of(const IndexOptInfo *index, int column) {
    return (LsiKey){index->rel, (Node *)list_nth_node(TargetEntry, index->indextlist, column)->expr,
                    index->opfamily[column], index->opcintype[column]};
}

/* The share of the table that the models expect for the clauses that they can judge. */
static bool estimate_share(PlannerInfo *root, IndexOptInfo *index, List **judged, double *share) {
    List *conditions = NIL, *columns = NIL;
    LsiEstimate estimate;
    LsiFailure failure;
    ListCell *cell;

    *judged = NIL;
    for (int column = 0; column < index->nkeycolumns; column++) {
        LsiKey key = key_of(index, column);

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
                *judged = lappend(*judged, clause);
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

        for (int column = 0; column < index->nkeycolumns && !is_learned(index); column++)
            if (index->opcintype[column] == POINTOID)
                return true;
    }
    return false;
}

/* As set_plain_rel_pathlist does. */
static void make_paths_again(PlannerInfo *root, RelOptInfo *rel) {
    int workers =
        rel->consider_parallel && rel->lateral_relids == NULL
            ? compute_parallel_worker(rel, rel->pages, -1, max_parallel_workers_per_gather)
            : 0;

    rel->pathlist = rel->partial_pathlist = rel->ppilist = NIL;
    add_path(rel, create_seqscan_path(root, rel, rel->lateral_relids, 0));
    if (workers > 0)
        add_partial_path(rel, create_seqscan_path(root, rel, NULL, workers));
    create_index_paths(root, rel);
    create_tidscan_paths(root, rel);
}

static void scale_rows(List *paths, double factor) {
    ListCell *cell;

    foreach (cell, paths)
        ((Path *)lfirst(cell))->rows = clamp_row_est(((Path *)lfirst(cell))->rows * factor);
}

static bool correct_rows(PlannerInfo *root, IndexOptInfo *index) {
    RelOptInfo *rel = index->rel;
    double before = rel->rows, share;
    List *judged;
    ListCell *cell;

    if (index->indpred != NIL || !estimate_share(root, index, &judged, &share))
        return false;
    rel->rows = clamp_row_est(
        rel->tuples * share *
        clauselist_selectivity(root, list_difference_ptr(rel->baserestrictinfo, judged), 0,
                               JOIN_INNER, NULL));

    /*
     * PostgreSQL takes every window on points for a thousandth of the table. A GiST path costed so
     * would beat ours on any larger window, so it is costed again with the true share.
     */
    if (index->opcintype[0] == POINTOID && has_rival_on_points(rel)) {
        foreach (cell, judged)
            lfirst_node(RestrictInfo, cell)->norm_selec =
                foreach_current_index(cell) == 0 ? share : 1;
        make_paths_again(root, rel);
    } else {
        scale_rows(rel->pathlist, rel->rows / before);
        scale_rows(rel->partial_pathlist, rel->rows / before);
    }
    return true;
}

static List *derive_restrictions(PlannerInfo *root, const LsiKey *key, List *clauses) {
    List *derived = NIL;
    ListCell *clause_cell, *part_cell;

    foreach (clause_cell, clauses) {
        RestrictInfo *clause = lfirst_node(RestrictInfo, clause_cell);
        Expr *condition =
            clause->pseudoconstant ? NULL : lsi_derive_condition(root, key, clause->clause);

        if (condition == NULL)
            continue;
        foreach (part_cell, make_ands_implicit(condition)) {
            RestrictInfo *part = make_restrictinfo(root, lfirst(part_cell), clause->is_pushed_down,
                                                   clause->outerjoin_delayed, false,
                                                   clause->security_level, clause->required_relids,
                                                   clause->outer_relids, clause->nullable_relids);

            part->norm_selec = REDUNDANT;
            derived = lappend(derived, part);
        }
    }
    return derived;
}

/*
 * Lends the relation the derived clauses while the planner makes this index's paths. They end up as
 * index conditions only; the clauses that they came from stay as filters.
 */
static void add_derived_paths(PlannerInfo *root, IndexOptInfo *index) {
    RelOptInfo *rel = index->rel;
    LsiKey key = key_of(index, 0);
    List *restrictions = derive_restrictions(root, &key, rel->baserestrictinfo);
    List *joins = derive_restrictions(root, &key, rel->joininfo);
    ListCell *cell;

    if (restrictions == NIL && joins == NIL)
        return;

    List *own_indexes = rel->indexlist, *own_joins = rel->joininfo;
    List *own_restrictions = rel->baserestrictinfo, *own_of_index = index->indrestrictinfo;
    rel->indexlist = list_make1(index);
    rel->joininfo = list_concat_copy(own_joins, joins);
    rel->baserestrictinfo = list_concat_copy(own_restrictions, restrictions);
    index->indrestrictinfo = list_concat_copy(own_of_index, restrictions);
    create_index_paths(root, rel);
    rel->indexlist = own_indexes;
    rel->joininfo = own_joins;
    rel->baserestrictinfo = own_restrictions;
    index->indrestrictinfo = own_of_index;

    foreach (cell, rel->ppilist) {
        ParamPathInfo *parameters = lfirst(cell);

        parameters->ppi_clauses = list_difference_ptr(parameters->ppi_clauses, joins);
    }
}

void lsi_improve_paths(PlannerInfo *root, RelOptInfo *rel, RangeTblEntry *entry) {
    bool corrected = false;
    ListCell *cell;

    if (rel->indexlist == NIL || entry->inh || entry->tablesample != NULL || IS_DUMMY_REL(rel))
        return;
    foreach (cell, rel->indexlist)
        if (!corrected && is_learned(lfirst(cell)))
            corrected = correct_rows(root, lfirst(cell));
    foreach (cell, rel->indexlist)
        if (is_learned(lfirst(cell)))
            add_derived_paths(root, lfirst(cell));
}
