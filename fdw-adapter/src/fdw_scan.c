/* Runs and explains foreign scans. */
#include "postgres.h"

#include "access/sysattr.h"
#include "commands/defrem.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "utils/rel.h"
#include "utils/ruleutils.h"

#include "compat.h"
#include "condition.h"
#include "fdw.h"
#include "scan.h"

typedef struct Argument {
    ScanKeyData key;
    ExprState *value;
} Argument;

/* A foreign column to fill, and where its value lies in the index's or the table's row. */
typedef struct Column {
    int foreign;
    int in_index;
    int in_table;
} Column;

typedef struct ForeignScanRun {
    LsiForeign foreign;
    LsiScan *scan;
    bool started;

    Argument *conditions;
    int condition_count;
    Argument order; /* no value if there is none */
    ExprState *limit;
    ExprState *offset;

    Column *columns;
    int column_count;
    bool covered;          /* the index has every column */
    uint32 entry_columns;  /* what to ask the sidecar for, if so */
    int last_table_column; /* how far to deform a row, if not */
    LsiValueSpace space;
} ForeignScanRun;

/* Returns the table columns that the scan reads, for the check of privileges. */
static Bitmapset *map_columns(ForeignScanRun *run, List *needed) {
    Relation index = run->foreign.source.index;
    Bitmapset *read = NULL;
    ListCell *cell;

    run->columns = palloc(sizeof(Column) * list_length(needed));
    run->covered = true;
    foreach (cell, needed) {
        AttrNumber in_table = run->foreign.table_column[lfirst_int(cell) - 1];
        int in_index = lsi_index_column_of(index, in_table);

        run->columns[run->column_count++] = (Column){lfirst_int(cell) - 1, in_index, in_table - 1};
        run->covered &= in_index >= 0;
        run->entry_columns |=
            in_index < IndexRelationGetNumberOfKeyAttributes(index) ? LSI_COORDINATES : LSI_PAYLOAD;
        run->last_table_column = Max(run->last_table_column, in_table);
        read = bms_add_member(read, in_table - FirstLowInvalidHeapAttributeNumber);
    }
    return read;
}

static void prepare_argument(ForeignScanState *node, Relation index, int column, Expr *call,
                             Argument *argument) {
    argument->value =
        ExecInitExpr(lsi_describe_condition(index, column, call, &argument->key), &node->ss.ps);
}

static void prepare_arguments(ForeignScanState *node, ForeignScanRun *run) {
    ForeignScan *plan = (ForeignScan *)node->ss.ps.plan;
    List *columns = list_nth(plan->fdw_private, LSI_PRIVATE_CONDITION_COLUMNS);
    Relation index = run->foreign.source.index;
    Expr *order = list_nth(plan->fdw_exprs, LSI_EXPR_ORDER);

    run->condition_count = list_length(columns);
    run->conditions = palloc(sizeof(Argument) * run->condition_count);
    for (int i = 0; i < run->condition_count; i++)
        prepare_argument(node, index, list_nth_int(columns, i),
                         list_nth(plan->fdw_recheck_quals, i), &run->conditions[i]);
    if (order != NULL)
        prepare_argument(node, index, 0, order, &run->order);
    run->limit = ExecInitExpr(list_nth(plan->fdw_exprs, LSI_EXPR_LIMIT), &node->ss.ps);
    run->offset = ExecInitExpr(list_nth(plan->fdw_exprs, LSI_EXPR_OFFSET), &node->ss.ps);
}

/* It does the same for a bare EXPLAIN, which must not show estimates to who may not read. */
void lsi_foreign_begin(ForeignScanState *node, int flags) {
    ForeignScan *plan = (ForeignScan *)node->ss.ps.plan;
    Relation relation = node->ss.ss_currentRelation;
    List *needed = list_nth(plan->fdw_private, LSI_PRIVATE_NEEDED);
    ForeignScanRun *run = node->fdw_state = palloc0(sizeof(ForeignScanRun));
    LsiSource *source = &run->foreign.source;

    /* A cached plan does not lock the table, so DDL can slip in between its check and here. */
    lsi_foreign_open(relation, &run->foreign);
    if (!equal(lsi_foreign_keys(relation, &run->foreign, 1),
               list_nth(plan->fdw_private, LSI_PRIVATE_KEYS)))
        ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
                errmsg("index \"%s\" was redefined while the statement started",
                       RelationGetRelationName(source->index)),
                errhint("Run the statement again."));
    lsi_foreign_check_columns(relation, &run->foreign, needed);
    prepare_arguments(node, run);

    run->scan = lsi_scan_create();
    lsi_scan_attach_for(run->scan, source->table, source->index, node->ss.ps.state->es_snapshot,
                        lsi_reader_of(exec_rt_fetch(plan->scan.scanrelid, node->ss.ps.state)),
                        map_columns(run, needed));
}

static const ScanKeyData *evaluated(Argument *argument, ExprContext *context) {
    bool is_null;
    Datum value = ExecEvalExpr(argument->value, context, &is_null);

    lsi_set_key_value(&argument->key, value, is_null);
    return &argument->key;
}

/* A LIMIT or an OFFSET, cut to what the protocol carries; 0 for none. */
static uint32 row_count(ExprState *expression, ExprContext *context) {
    bool is_null = true;
    int64 count = expression ? DatumGetInt64(ExecEvalExpr(expression, context, &is_null)) : 0;

    return is_null ? 0 : Min(Max(count, 0), PG_INT32_MAX / 2);
}

static void start(ForeignScanRun *run, ExprContext *context) {
    LsiQuery query;

    lsi_query_init(&query, run->scan->cursor.layout.shape.dimensions);
    for (int i = 0; i < run->condition_count; i++)
        lsi_add_condition(&query, &run->scan->cursor.layout, evaluated(&run->conditions[i], context));
    if (run->order.value != NULL)
        lsi_add_order(&query, &run->scan->cursor.layout, evaluated(&run->order, context));
    query.limit = row_count(run->limit, context);
    if (query.limit > 0)
        query.limit += row_count(run->offset, context);

    if (run->covered)
        lsi_scan_start(run->scan, &query, LSI_VISIBLE_ENTRIES, run->entry_columns);
    else
        lsi_scan_start(run->scan, &query, LSI_TABLE_ROWS, 0);
    run->started = true;
}

TupleTableSlot *lsi_foreign_next(ForeignScanState *node) {
    ForeignScanRun *run = node->fdw_state;
    LsiScan *scan = run->scan;
    TupleTableSlot *slot = ExecClearTuple(node->ss.ss_ScanTupleSlot);
    Datum index_values[INDEX_MAX_KEYS], *values = index_values;
    bool index_nulls[INDEX_MAX_KEYS], *nulls = index_nulls;

    if (!run->started)
        start(run, node->ss.ps.ps_ExprContext);
    if (!lsi_scan_next(scan))
        return slot;

    if (run->covered) {
        lsi_deform_entry(&scan->cursor.layout, &scan->cursor.batch, scan->entry, &run->space,
                         values, nulls);
    } else {
        slot_getsomeattrs(scan->slot, run->last_table_column);
        values = scan->slot->tts_values;
        nulls = scan->slot->tts_isnull;
    }
    memset(slot->tts_isnull, true, slot->tts_tupleDescriptor->natts);
    for (const Column *column = run->columns; column < run->columns + run->column_count; column++) {
        int from = run->covered ? column->in_index : column->in_table;

        slot->tts_values[column->foreign] = values[from];
        slot->tts_isnull[column->foreign] = nulls[from];
    }
    return ExecStoreVirtualTuple(slot);
}

void lsi_foreign_rescan(ForeignScanState *node) {
    ((ForeignScanRun *)node->fdw_state)->started = false;
}

void lsi_foreign_end(ForeignScanState *node) {
    ForeignScanRun *run = node->fdw_state;

    lsi_scan_detach(run->scan);
    lsi_source_close(&run->foreign.source);
}

static void show(const char *label, Node *expression, Plan *plan, ExplainState *explain) {
    if (expression != NULL)
        ExplainPropertyText(
            label,
            deparse_expression(expression,
                               set_deparse_context_plan(explain->deparse_cxt, plan, NIL), false,
                               false),
            explain);
}

static void show_models(ForeignScanRun *run, ExplainState *explain) {
    LsiMeta meta;
    LsiQuery query;
    LsiAsk ask = {&meta.build, &query};
    LsiFailure failure;
    char *line;

    lsi_meta_read(run->foreign.source.index, &meta);
    lsi_query_init(&query, run->scan->cursor.layout.shape.dimensions);
    query.ordered = run->order.value != NULL;
    ExplainPropertyText("Models", lsi_explain(&ask, &line, &failure) ? line : failure.reason,
                        explain);
}

void lsi_foreign_explain(ForeignScanState *node, ExplainState *explain) {
    ForeignScanRun *run = node->fdw_state;
    ForeignScan *plan = (ForeignScan *)node->ss.ps.plan;
    Relation index = run->foreign.source.index;

    ExplainPropertyText(
        "Learned Index",
        psprintf("%s (%s)", RelationGetRelationName(index), get_am_name(index->rd_rel->relam)),
        explain);
    if (plan->fdw_recheck_quals != NIL)
        show("Pushed Cond", (Node *)make_ands_explicit(plan->fdw_recheck_quals), &plan->scan.plan,
             explain);
    show("Pushed Order", list_nth(plan->fdw_exprs, LSI_EXPR_ORDER), &plan->scan.plan, explain);
    show("Pushed Limit", list_nth(plan->fdw_exprs, LSI_EXPR_LIMIT), &plan->scan.plan, explain);
    show("Pushed Offset", list_nth(plan->fdw_exprs, LSI_EXPR_OFFSET), &plan->scan.plan, explain);
    ExplainPropertyText("Columns From", run->covered ? "index" : "table", explain);
    if (explain->verbose)
        show_models(run, explain);
    if (explain->analyze) {
        ExplainPropertyInteger("Pages Read", NULL, run->scan->cursor.pages_read, explain);
        ExplainPropertyInteger("Round Trips", NULL, run->scan->cursor.round_trips, explain);
        ExplainPropertyInteger("Heap Fetches", NULL, run->scan->table_visits, explain);
    }
}
