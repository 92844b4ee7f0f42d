/* Runs foreign scans. */
#include "postgres.h"

#include "access/sysattr.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/rel.h"

#include "base/compat.h"
#include "fdw/state.h"

/* Returns the table columns that the scan reads, for the check of privileges. */
static Bitmapset *map_columns(LsiForeignRun *run, List *needed) {
    Relation index = run->foreign.source.index;
    Bitmapset *read = NULL;
    ListCell *cell;

    run->columns = palloc(sizeof(LsiColumn) * list_length(needed));
    run->covered = true;
    foreach (cell, needed) {
        AttrNumber in_table = run->foreign.table_column[lfirst_int(cell) - 1];
        int in_index = lsi_foreign_index_column(&run->foreign, lfirst_int(cell));

        run->columns[run->column_count++] =
            (LsiColumn){lfirst_int(cell) - 1, in_index, in_table - 1};
        run->covered &= in_index >= 0;
        run->entry_columns |=
            in_index < IndexRelationGetNumberOfKeyAttributes(index) ? LSI_COORDINATES : LSI_PAYLOAD;
        run->last_table_column = Max(run->last_table_column, in_table);
        read = bms_add_member(read, in_table - FirstLowInvalidHeapAttributeNumber);
    }
    return read;
}

static void prepare_arguments(ForeignScanState *node, LsiForeignRun *run) {
    ForeignScan *plan = (ForeignScan *)node->ss.ps.plan;
    List *columns = list_nth(plan->fdw_private, LSI_PRIVATE_CONDITION_COLUMNS);
    Relation index = run->foreign.source.index;
    Expr *order = list_nth(plan->fdw_exprs, LSI_EXPR_ORDER);

    run->conditions = lsi_compile_clauses(index, plan->fdw_recheck_quals, columns, &node->ss.ps);
    if (order != NULL)
        run->order = linitial(
            lsi_compile_clauses(index, list_make1(order), list_make1_int(0), &node->ss.ps));
    run->limit = ExecInitExpr(list_nth(plan->fdw_exprs, LSI_EXPR_LIMIT), &node->ss.ps);
    run->offset = ExecInitExpr(list_nth(plan->fdw_exprs, LSI_EXPR_OFFSET), &node->ss.ps);
}

/* It does the same for a bare EXPLAIN, which must not show estimates to who may not read. */
void lsi_foreign_begin(ForeignScanState *node, int flags) {
    ForeignScan *plan = (ForeignScan *)node->ss.ps.plan;
    EState *executor = node->ss.ps.state;
    Oid user = lsi_user_or_current(lsi_foreign_scan_check_as_user(plan, executor));
    Relation relation = node->ss.ss_currentRelation;
    List *needed = list_nth(plan->fdw_private, LSI_PRIVATE_NEEDED);
    LsiForeignRun *run = node->fdw_state = palloc0(sizeof(LsiForeignRun));
    LsiSource *source = &run->foreign.source;

    /* A cached plan does not lock the table, so DDL can slip in between its check and here. */
    lsi_foreign_open(relation, user, &run->foreign);
    if (!equal(lsi_foreign_keys(relation, &run->foreign, 1),
               list_nth(plan->fdw_private, LSI_PRIVATE_KEYS)))
        ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
                errmsg("index \"%s\" was redefined while the statement started",
                       RelationGetRelationName(source->index)),
                errhint("Run the statement again."));
    lsi_foreign_check_columns(relation, &run->foreign, needed);
    prepare_arguments(node, run);

    run->counts = plan->fdw_scan_tlist != NIL;
    run->query_context =
        AllocSetContextCreate(CurrentMemoryContext, "lsi query", ALLOCSET_DEFAULT_SIZES);
    run->parts = lsi_parts_create();
    lsi_parts_attach(run->parts, source, executor->es_snapshot, user, map_columns(run, needed));
}

/* A LIMIT or an OFFSET, cut to what the protocol carries; 0 for none. */
static uint32 row_count(ExprState *expression, ExprContext *context) {
    bool is_null = true;
    int64 count = expression ? DatumGetInt64(ExecEvalExpr(expression, context, &is_null)) : 0;

    return is_null ? 0 : Min(Max(count, 0), PG_INT32_MAX / 2);
}

/* Leaves the query's memory context current. */
static void make_query(LsiForeignRun *run, PlanState *plan, LsiQuery *query) {
    const LsiLayout *layout = &run->parts->layout;
    ExprContext *context = plan->ps_ExprContext;
    ListCell *cell;

    MemoryContextReset(run->query_context);
    MemoryContextSwitchTo(run->query_context);
    lsi_query_init(query, layout->shape.dimensions);
    foreach (cell, run->conditions)
        lsi_add_clause(query, layout, lfirst(cell), &(LsiValues){.plan = plan});
    if (run->order != NULL) {
        bool is_null;
        Datum origin = ExecEvalExpr(run->order->state, context, &is_null);

        lsi_set_key_value(&run->order->key, origin, is_null);
        lsi_add_order(query, layout, &run->order->key);
    }
    query->limit = row_count(run->limit, context);
    if (query->limit > 0)
        query->limit += row_count(run->offset, context);
}

/* Returns the count, if that is what the scan is for. */
static int64 start(LsiForeignRun *run, PlanState *plan) {
    MemoryContext caller = CurrentMemoryContext;
    LsiQuery query;
    int64 count = 0;

    make_query(run, plan, &query);
    if (run->counts)
        count = lsi_parts_count(run->parts, &query);
    else if (run->covered)
        lsi_parts_start(run->parts, &query, LSI_VISIBLE_ENTRIES, run->entry_columns);
    else
        lsi_parts_start(run->parts, &query, LSI_TABLE_ROWS, 0);
    MemoryContextSwitchTo(caller);
    run->started = true;
    return count;
}

static TupleTableSlot *next_count(LsiForeignRun *run, PlanState *plan, TupleTableSlot *slot) {
    if (run->started)
        return slot;
    memset(slot->tts_isnull, true, slot->tts_tupleDescriptor->natts);
    slot->tts_values[0] = Int64GetDatum(start(run, plan));
    slot->tts_isnull[0] = false;
    return ExecStoreVirtualTuple(slot);
}

TupleTableSlot *lsi_foreign_next(ForeignScanState *node) {
    LsiForeignRun *run = node->fdw_state;
    LsiParts *parts = run->parts;
    TupleTableSlot *slot = ExecClearTuple(node->ss.ss_ScanTupleSlot);
    Datum index_values[INDEX_MAX_KEYS], *values = index_values;
    bool index_nulls[INDEX_MAX_KEYS], *nulls = index_nulls;

    if (run->counts)
        return next_count(run, &node->ss.ps, slot);
    if (!run->started)
        start(run, &node->ss.ps);
    if (!lsi_parts_next(parts))
        return slot;

    if (run->covered) {
        lsi_deform_entry(&parts->layout, &parts->scan->cursor.batch, parts->scan->entry,
                         &run->space, values, nulls);
    } else {
        TupleTableSlot *row = lsi_parts_row(parts);

        slot_getsomeattrs(row, run->last_table_column);
        values = row->tts_values;
        nulls = row->tts_isnull;
    }
    memset(slot->tts_isnull, true, slot->tts_tupleDescriptor->natts);
    for (const LsiColumn *column = run->columns; column < run->columns + run->column_count;
         column++) {
        int from = run->covered ? column->in_index : column->in_table;

        slot->tts_values[column->foreign] = values[from];
        slot->tts_isnull[column->foreign] = nulls[from];
    }
    return ExecStoreVirtualTuple(slot);
}

void lsi_foreign_rescan(ForeignScanState *node) {
    ((LsiForeignRun *)node->fdw_state)->started = false;
}

void lsi_foreign_end(ForeignScanState *node) {
    LsiForeignRun *run = node->fdw_state;

    lsi_parts_detach(run->parts);
    lsi_source_close(&run->foreign.source);
}

bool lsi_foreign_is_parallel_unsafe(PlanState *node) {
    ForeignScanState *scan = IsA(node, ForeignScanState) ? (ForeignScanState *)node : NULL;

    if (scan == NULL || scan->fdwroutine->BeginForeignScan != lsi_foreign_begin)
        return false;

    const LsiPolicies *policies = ((LsiForeignRun *)scan->fdw_state)->parts->policies;
    return policies != NULL && lsi_policies_are_parallel_unsafe(policies);
}
