/* Finds the clauses and the order that an index can use, for plain SQL and for foreign tables. */
#ifndef LSI_PLAN_MATCH_H
#define LSI_PLAN_MATCH_H

#include "nodes/pathnodes.h"

#include "key/key_type.h"

/* A learned index's key, as it appears in a query on rel. */
typedef struct LsiKey {
    RelOptInfo *rel;
    const LsiKeyType *type;
    int count;
    LsiKeyColumn columns[LSI_MAX_DIMENSIONS];
} LsiKey;

/* A condition that a clause implies, and that the index can search by. */
typedef struct LsiMatch {
    /*
     * A test with the key on its left, or a tree of AND and OR over such tests. A test is an
     * operator, ANY or a null test.
     */
    Expr *condition;
    List *columns; /* the key column (from 0) of each test, in the order of writing */
    bool derived;  /* some test stands for a function or for a bound on a distance */
    bool exact;    /* the scan returns just the rows that pass the clause, and rechecks none */
} LsiMatch;

extern LsiKey lsi_key_of(const IndexOptInfo *index);
extern bool lsi_is_key_column(const LsiKeyColumn *column, Node *node);

/* Whether an expression has one value throughout a scan of rel. */
extern bool lsi_is_scan_constant(PlannerInfo *root, RelOptInfo *rel, Node *node);

/* False if the clause gives the index nothing. */
extern bool lsi_match_clause(PlannerInfo *root, const LsiKey *key, Expr *clause, LsiMatch *match);

/* The query's first sort key as key OP origin, if it is a distance that the index orders by. */
extern OpExpr *lsi_match_order(PlannerInfo *root, const LsiKey *key);

#endif
