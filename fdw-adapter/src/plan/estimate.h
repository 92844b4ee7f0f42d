/* Sizes and costs from the models, for index scans and foreign scans alike. */
#ifndef LSI_PLAN_ESTIMATE_H
#define LSI_PLAN_ESTIMATE_H

#include "nodes/pathnodes.h"

#include "base/failure.h"

/* Marks a path that cannot run, for the planner hook to remove. */
#define LSI_PROHIBITIVE_COST 1e30

typedef struct LsiEstimate {
    double entries;
    double pages;
    Selectivity unknown_share; /* of the conditions whose values were not looked at */
    Cost startup;
    Cost total; /* of reading the entries, without their rows */
    bool can_sort;
    bool can_limit;
} LsiEstimate;

/* Says that a relation's planning begins, so that no earlier answer of the sidecar's is used. */
extern void lsi_forget_estimates(void);

/* Whether an expression's value depends on a prepared statement's parameters, and nothing else. */
extern bool lsi_depends_on_parameters(Node *expression);

/* Whether row-level security or a security barrier hides some of the relation's rows. */
extern bool lsi_hides_rows(PlannerInfo *root, RelOptInfo *rel);

/*
 * Estimates a scan with these conditions and columns, as lsi_compile_clauses takes them.
 * With peek off, or if rows are hidden, the conditions' values are not looked at: the estimate
 * would tell where those rows lie. False if the index cannot answer now.
 */
extern bool lsi_estimate(PlannerInfo *root, RelOptInfo *rel, Relation index, List *conditions,
                         List *columns, bool peek, LsiEstimate *estimate, LsiFailure *failure);

#endif
