/* Finds the clauses that an index can use, for the planner hook and for foreign tables. */
#ifndef LSI_PLAN_MATCH_H
#define LSI_PLAN_MATCH_H

#include "nodes/pathnodes.h"

/* One key column of a learned index, as it appears in a query on rel. */
typedef struct LsiKey {
    RelOptInfo *rel;
    Node *expression; /* NULL if the query cannot name it */
    Oid family;
    Oid type;
} LsiKey;

extern LsiKey lsi_key_of(const IndexOptInfo *index, int column);
extern bool lsi_is_key(const LsiKey *key, Node *node);

/* Whether an expression has one value throughout a scan of rel. */
extern bool lsi_is_scan_constant(PlannerInfo *root, RelOptInfo *rel, Node *node);

/* Returns a call of any operator as key OP value, if it is that or can be turned round. */
extern OpExpr *lsi_with_key_on_left(PlannerInfo *root, const LsiKey *key, Expr *expression);

/* The clause as key OP value, if the operator is one of the index's conditions. */
extern OpExpr *lsi_match_condition(PlannerInfo *root, const LsiKey *key, Expr *clause);

/* The query's first sort key as key OP origin, if it is a distance that the index orders by. */
extern OpExpr *lsi_match_order(PlannerInfo *root, const LsiKey *key);

/*
 * For a clause that the index cannot use as it stands: a weaker one that it can, or NULL. The
 * result is a condition with the key on its left, or a tree of AND and OR over such conditions.
 */
extern Expr *lsi_derive_condition(PlannerInfo *root, const LsiKey *key, Expr *clause);

#endif
