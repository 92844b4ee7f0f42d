/* What the steps of planning a foreign scan share. */
#ifndef LSI_FDW_PLANNING_H
#define LSI_FDW_PLANNING_H

#include "base/entry.h"
#include "plan/estimate.h"
#include "plan/match.h"

/* In rel->fdw_private. */
typedef struct LsiForeignRelInfo {
    RelOptInfo *rel;
    Oid foreign_table;
    LsiKey key;
    List *stored_keys;    /* over range table entry 1, for the executor to compare */
    LsiEstimate estimate; /* with the restrictions, and no join clause */
    Cost row_cost;        /* of each entry, in the backend */
} LsiForeignRelInfo;

/* Clauses, split into what goes to the index and what the executor tests. One can be both. */
typedef struct LsiClauseSplit {
    List *conditions; /* with the next, as lsi_compile_clauses takes them */
    List *columns;
    List *pushed; /* of RestrictInfo, like the next */
    List *local;
} LsiClauseSplit;

/* clauses.c */
extern void lsi_split_clauses(PlannerInfo *root, const LsiForeignRelInfo *info, List *clauses,
                              LsiClauseSplit *split);

/* The sets of other relations whose values would give the index a condition. */
extern List *lsi_useful_outer_relations(PlannerInfo *root, const LsiForeignRelInfo *info);

#endif
