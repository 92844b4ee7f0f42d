/* The wrapper's handler, and its refusal of every kind of write. */
#include "postgres.h"

#include "access/table.h"
#include "parser/parsetree.h"

#include "fdw/fdw.h"

PG_FUNCTION_INFO_V1(lsi_fdw_handler);

static List *refuse_modify(PlannerInfo *root, ModifyTable *plan, Index target, int subplan) {
    lsi_refuse_write(table_open(planner_rt_fetch(target, root)->relid, NoLock));
}

static void refuse_copy(ModifyTableState *state, ResultRelInfo *target) {
    lsi_refuse_write(target->ri_RelationDesc);
}

/* Without this callback, COPY would fail before refuse_copy and give no hint. */
static TupleTableSlot *refuse_insert(EState *state, ResultRelInfo *target, TupleTableSlot *row,
                                     TupleTableSlot *planned) {
    lsi_refuse_write(target->ri_RelationDesc);
}

static void refuse_truncate(List *tables, DropBehavior behavior, bool restart_sequences) {
    lsi_refuse_write(linitial(tables));
}

Datum lsi_fdw_handler(PG_FUNCTION_ARGS) {
    FdwRoutine *fdw = makeNode(FdwRoutine);

    fdw->GetForeignRelSize = lsi_foreign_size;
    fdw->GetForeignPaths = lsi_foreign_paths;
    fdw->GetForeignUpperPaths = lsi_foreign_upper_paths;
    fdw->GetForeignPlan = lsi_foreign_plan;
    fdw->BeginForeignScan = lsi_foreign_begin;
    fdw->IterateForeignScan = lsi_foreign_next;
    fdw->ReScanForeignScan = lsi_foreign_rescan;
    fdw->EndForeignScan = lsi_foreign_end;
    fdw->ExplainForeignScan = lsi_foreign_explain;
    fdw->AnalyzeForeignTable = lsi_foreign_analyze;
    fdw->ImportForeignSchema = lsi_import_foreign_schema;

    fdw->PlanForeignModify = refuse_modify;
    fdw->BeginForeignInsert = refuse_copy;
    fdw->ExecForeignInsert = refuse_insert;
    fdw->ExecForeignTruncate = refuse_truncate;
    PG_RETURN_POINTER(fdw);
}
