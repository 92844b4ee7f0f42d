/* Conditions as the planner writes them, AND, OR and ANY included, ready to narrow a query. */
#ifndef LSI_KEY_CLAUSE_H
#define LSI_KEY_CLAUSE_H

#include "nodes/execnodes.h"

#include "key/condition.h"

typedef enum LsiClauseForm {
    LSI_CLAUSE_KEY,
    LSI_CLAUSE_ANY, /* the key with each element of an array */
    LSI_CLAUSE_AND,
    LSI_CLAUSE_OR
} LsiClauseForm;

typedef struct LsiClause {
    LsiClauseForm form;
    Expr *source;
    List *arms;
    ScanKeyData key;
    Expr *value; /* NULL for a null test */
    ExprState *state;
} LsiClause;

/* Gives the values: the planner as far as it knows them, or else a running plan. */
typedef struct LsiValues {
    struct PlannerInfo *root;
    PlanState *plan;
} LsiValues;

/*
 * Each test in the conditions has the key on its left. Columns has the key column (from 0) of each,
 * in the order in which they are written. The plan is NULL while planning.
 */
extern List *lsi_compile_clauses(Relation index, List *conditions, List *columns, PlanState *plan);

/* Returns false, and leaves the query as it was, if a value is not known yet. */
extern bool lsi_add_clause(LsiQuery *query, const LsiKeyDesc *desc, const LsiClause *clause,
                           const LsiValues *values);

#endif
