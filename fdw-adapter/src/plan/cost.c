/* Costs index paths, and keeps the planner off those that cannot run. */
#include "postgres.h"

#include "access/genam.h"
#include "optimizer/optimizer.h"
#include "utils/selfuncs.h"

#include "am/am.h"
#include "plan/estimate.h"

static bool estimate_path(PlannerInfo *root, IndexPath *path, LsiEstimate *estimate) {
    List *conditions = NIL, *columns = NIL;
    ListCell *clause_cell, *qual_cell;
    LsiFailure failure;

    foreach (clause_cell, path->indexclauses) {
        IndexClause *clause = lfirst_node(IndexClause, clause_cell);

        foreach (qual_cell, clause->indexquals) {
            conditions = lappend(conditions, lfirst_node(RestrictInfo, qual_cell)->clause);
            columns = lappend_int(columns, clause->indexcol);
        }
    }

    /* A query with nothing spatial in it should not come to depend on the sidecar. */
    int orders = list_length(path->indexorderbys);
    if (orders > 1 || (orders == 0 && conditions == NIL))
        return false;

    Relation index = index_open(path->indexinfo->indexoid, NoLock);
    bool usable = lsi_estimate(root, path->indexinfo->rel, index, conditions, columns, true,
                               estimate, &failure);
    index_close(index, NoLock);
    return usable && (orders == 0 || estimate->can_sort);
}

void lsi_cost_estimate(PlannerInfo *root, IndexPath *path, double loops, Cost *startup, Cost *total,
                       Selectivity *selectivity, double *correlation, double *pages) {
    LsiEstimate estimate;

    if (path->indexinfo->hypothetical || !estimate_path(root, path, &estimate))
        estimate = (LsiEstimate){.startup = LSI_PROHIBITIVE_COST, .total = LSI_PROHIBITIVE_COST};

    Cost arguments =
        index_other_operands_eval_cost(root, get_quals_from_indexclauses(path->indexclauses)) +
        index_other_operands_eval_cost(root, path->indexorderbys);
    *startup = estimate.startup + arguments;
    *total = estimate.total + arguments;

    /* The entries of dead rows do not make a window larger than the planner takes it for. */
    *selectivity = Min(estimate.unknown_share,
                       Max(1, estimate.entries) / Max(1, path->indexinfo->rel->tuples));
    *correlation = 0;
    *pages = estimate.pages;
}
