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
static Bitmapset *map_columns(LsiForeignScanState *state, List *needed) {
    Relation index = state->foreign.source.index;
    Bitmapset *read = NULL;
    ListCell *cell;

    state->columns = palloc(sizeof(LsiColumn) * list_length(needed));
    state->covered = true;
    foreach (cell, needed) {
        AttrNumber in_table = state->foreign.table_column[lfirst_int(cell) - 1];
        int in_index = lsi_foreign_index_column(&state->foreign, lfirst_int(cell));

        state->columns[state->column_count++] =
            (LsiColumn){lfirst_int(cell) - 1, in_index, in_table - 1};
        state->covered &= in_index >= 0;
        state->entry_columns |=
            in_index < IndexRelationGetNumberOfKeyAttributes(index) ? LSI_COORDINATES : LSI_PAYLOAD;
        state->last_table_column = Max(state->last_table_column, in_table);
        read = bms_add_member(read, in_table - FirstLowInvalidHeapAttributeNumber);
    }
    return read;
}

static void prepare_arguments(ForeignScanState *node, LsiForeignScanState *state) {
    ForeignScan *plan = (ForeignScan *)node->ss.ps.plan;
    List *columns = list_nth(plan->fdw_private, LSI_PRIVATE_CONDITION_COLUMNS);
    Relation index = state->foreign.source.index;
    Expr *order = list_nth(plan->fdw_exprs, LSI_EXPR_ORDER);

    state->conditions = lsi_compile_clauses(index, plan->fdw_recheck_quals, columns, &node->ss.ps);
    if (order != NULL)
        state->order = linitial(
            lsi_compile_clauses(index, list_make1(order), list_make1_int(0), &node->ss.ps));
    state->limit = ExecInitExpr(list_nth(plan->fdw_exprs, LSI_EXPR_LIMIT), &node->ss.ps);
    state->offset = ExecInitExpr(list_nth(plan->fdw_exprs, LSI_EXPR_OFFSET), &node->ss.ps);
}

/* Privileges are checked for a bare EXPLAIN too, whose estimates tell of the table's rows. */
void lsi_foreign_begin(ForeignScanState *node, int flags) {
    ForeignScan *plan = (ForeignScan *)node->ss.ps.plan;
    EState *executor = node->ss.ps.state;
    Oid user = lsi_user_or_current(lsi_foreign_scan_check_as_user(plan, executor));
    Relation relation = node->ss.ss_currentRelation;
    List *needed = list_nth(plan->fdw_private, LSI_PRIVATE_NEEDED);
    LsiForeignScanState *state = node->fdw_state = palloc0(sizeof(LsiForeignScanState));
    LsiSource *source = &state->foreign.source;

    /* A cached plan does not lock the table, so DDL can slip in between its check and here. */
    lsi_foreign_open(relation, user, &state->foreign);
    if (!equal(lsi_foreign_keys(relation, &state->foreign, 1),
               list_nth(plan->fdw_private, LSI_PRIVATE_KEYS)))
        ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
                errmsg("index \"%s\" was redefined while the statement started",
                       RelationGetRelationName(source->index)),
                errhint("Run the statement again."));
    lsi_foreign_check_columns(relation, &state->foreign, needed);
    prepare_arguments(node, state);

    state->counts = plan->fdw_scan_tlist != NIL;
    state->query_context =
        AllocSetContextCreate(CurrentMemoryContext, "lsi query", ALLOCSET_DEFAULT_SIZES);
    state->scans = lsi_source_scan_create();
    lsi_source_scan_attach(state->scans, source, executor->es_snapshot, user,
                           map_columns(state, needed));
}

/* A LIMIT or an OFFSET, cut to what the protocol carries; 0 for none. */
static uint32 row_count(ExprState *expression, ExprContext *context) {
    bool is_null = true;
    int64 count = expression ? DatumGetInt64(ExecEvalExpr(expression, context, &is_null)) : 0;

    return is_null ? 0 : Min(Max(count, 0), PG_INT32_MAX / 2);
}

/* Leaves the query's memory context current. */
static void make_query(LsiForeignScanState *state, PlanState *plan, LsiQuery *query) {
    const LsiEntryDesc *desc = &state->scans->desc;
    ExprContext *context = plan->ps_ExprContext;
    ListCell *cell;

    MemoryContextReset(state->query_context);
    MemoryContextSwitchTo(state->query_context);
    lsi_query_init(query, desc->format.dimensions);
    foreach (cell, state->conditions)
        lsi_add_clause(query, &desc->key, lfirst(cell), &(LsiValues){.plan = plan});
    if (state->order != NULL) {
        bool is_null;
        Datum origin = ExecEvalExpr(state->order->state, context, &is_null);

        lsi_set_key_value(&state->order->key, origin, is_null);
        lsi_add_order(query, &desc->key, &state->order->key);
    }
    query->limit = row_count(state->limit, context);
    if (query->limit > 0)
        query->limit += row_count(state->offset, context);
}

/* Returns the count, if that is what the scan is for. */
static int64 start(LsiForeignScanState *state, PlanState *plan) {
    MemoryContext caller = CurrentMemoryContext;
    LsiQuery query;
    int64 count = 0;

    make_query(state, plan, &query);
    if (state->counts)
        count = lsi_source_scan_count(state->scans, &query);
    else if (state->covered)
        lsi_source_scan_start(state->scans, &query, LSI_VISIBLE_ENTRIES, state->entry_columns);
    else
        lsi_source_scan_start(state->scans, &query, LSI_TABLE_ROWS, 0);
    MemoryContextSwitchTo(caller);
    state->started = true;
    return count;
}

static TupleTableSlot *next_count(LsiForeignScanState *state, PlanState *plan,
                                  TupleTableSlot *slot) {
    if (state->started)
        return slot;
    memset(slot->tts_isnull, true, slot->tts_tupleDescriptor->natts);
    slot->tts_values[0] = Int64GetDatum(start(state, plan));
    slot->tts_isnull[0] = false;
    return ExecStoreVirtualTuple(slot);
}

TupleTableSlot *lsi_foreign_next(ForeignScanState *node) {
    LsiForeignScanState *state = node->fdw_state;
    LsiSourceScan *scans = state->scans;
    TupleTableSlot *slot = ExecClearTuple(node->ss.ss_ScanTupleSlot);
    Datum index_values[INDEX_MAX_KEYS], *values = index_values;
    bool index_nulls[INDEX_MAX_KEYS], *nulls = index_nulls;

    if (state->counts)
        return next_count(state, &node->ss.ps, slot);
    if (!state->started)
        start(state, &node->ss.ps);
    if (!lsi_source_scan_next(scans))
        return slot;

    if (state->covered) {
        lsi_deform_entry(&scans->desc, &scans->scan->cursor.batch, scans->scan->entry,
                         &state->space, values, nulls);
    } else {
        TupleTableSlot *row = lsi_source_scan_row(scans);

        slot_getsomeattrs(row, state->last_table_column);
        values = row->tts_values;
        nulls = row->tts_isnull;
    }
    memset(slot->tts_isnull, true, slot->tts_tupleDescriptor->natts);
    for (const LsiColumn *column = state->columns; column < state->columns + state->column_count;
         column++) {
        int from = state->covered ? column->in_index : column->in_table;

        slot->tts_values[column->foreign] = values[from];
        slot->tts_isnull[column->foreign] = nulls[from];
    }
    return ExecStoreVirtualTuple(slot);
}

void lsi_foreign_rescan(ForeignScanState *node) {
    ((LsiForeignScanState *)node->fdw_state)->started = false;
}

void lsi_foreign_end(ForeignScanState *node) {
    LsiForeignScanState *state = node->fdw_state;

    lsi_source_scan_detach(state->scans);
    lsi_source_close(&state->foreign.source);
}

bool lsi_foreign_is_parallel_unsafe(PlanState *node) {
    ForeignScanState *scan = IsA(node, ForeignScanState) ? (ForeignScanState *)node : NULL;

    if (scan == NULL || scan->fdwroutine->BeginForeignScan != lsi_foreign_begin)
        return false;

    const LsiPolicies *policies = ((LsiForeignScanState *)scan->fdw_state)->scans->policies;
    return policies != NULL && lsi_policies_are_parallel_unsafe(policies);
}
