/* The foreign data wrapper: a read-only foreign table for each learned index. */
#ifndef LSI_FDW_FDW_H
#define LSI_FDW_FDW_H

#include "commands/explain.h"
#include "foreign/fdwapi.h"
#include "miscadmin.h"

#include "base/compat.h"
#include "scan/source.h"

/* A foreign table's index and table, open and locked. */
typedef struct LsiForeign {
    LsiSource source;
    AttrNumber *table_column; /* by foreign column, from 0; InvalidAttrNumber if there is none */
} LsiForeign;

/*
 * A ForeignScan keeps the conditions that go to the index in fdw_recheck_quals, as
 * lsi_compile_clauses takes them. The rest is in fdw_exprs, where an absent item is NULL, and in
 * fdw_private.
 */
enum {
    LSI_EXPR_ORDER, /* key <-> origin */
    LSI_EXPR_LIMIT,
    LSI_EXPR_OFFSET
};
enum {
    LSI_PRIVATE_KEYS,              /* lsi_foreign_keys() as planned */
    LSI_PRIVATE_CONDITION_COLUMNS, /* their key columns */
    LSI_PRIVATE_NEEDED             /* the numbers of the foreign columns to fill */
};

/* Whose rights count: a view lends its owner's, and otherwise no user is named. */
static inline Oid lsi_user_or_current(Oid check_as_user) {
    return OidIsValid(check_as_user) ? check_as_user : GetUserId();
}

/* table.c */
extern void lsi_foreign_open(Relation foreign_table, Oid user, LsiForeign *foreign);

/* The key columns as expressions over range table entry varno; NULL for one that is not there. */
extern List *lsi_foreign_keys(Relation foreign_table, const LsiForeign *foreign, Index varno);

/* The index column (from 0) that gives the value of a foreign column (from 1), or -1. */
extern int lsi_foreign_index_column(const LsiForeign *foreign, AttrNumber column);

/* Raises an error unless each of these foreign columns has its like in the table. */
extern void lsi_foreign_check_columns(Relation foreign_table, const LsiForeign *foreign,
                                      List *columns);
extern void lsi_refuse_write(Relation foreign_table) __attribute__((noreturn));
extern List *lsi_import_foreign_schema(ImportForeignSchemaStmt *statement, Oid server);

/* plan.c */
extern void lsi_foreign_size(PlannerInfo *root, RelOptInfo *rel, Oid foreign_table);
extern void lsi_foreign_paths(PlannerInfo *root, RelOptInfo *rel, Oid foreign_table);
extern void lsi_foreign_upper_paths(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input,
                                    RelOptInfo *output, void *extra);
extern ForeignScan *lsi_foreign_plan(PlannerInfo *root, RelOptInfo *rel, Oid foreign_table,
                                     ForeignPath *path, List *targets, List *clauses, Plan *outer);

/* scan.c */
extern void lsi_foreign_begin(ForeignScanState *node, int flags);
extern TupleTableSlot *lsi_foreign_next(ForeignScanState *node);
extern void lsi_foreign_rescan(ForeignScanState *node);
extern void lsi_foreign_end(ForeignScanState *node);

/* Whether a started node is a foreign scan of ours that will run parallel-unsafe policies. */
extern bool lsi_foreign_is_parallel_unsafe(PlanState *node);

/* explain.c */
extern void lsi_foreign_explain(ForeignScanState *node, ExplainState *explain);

/* analyze.c */
extern bool lsi_foreign_analyze(Relation relation, AcquireSampleRowsFunc *acquire,
                                BlockNumber *pages);

#endif
