/* What EXPLAIN shows of a foreign scan. */
#include "postgres.h"

#include "commands/defrem.h"
#include "nodes/makefuncs.h"
#include "utils/rel.h"
#include "utils/ruleutils.h"

#include "base/compat.h"
#include "fdw/state.h"

static void show(const char *label, Node *expression, Plan *plan, ExplainState *explain) {
    if (expression != NULL)
        ExplainPropertyText(
            label,
            deparse_expression(expression,
                               set_deparse_context_plan(explain->deparse_cxt, plan, NIL), false,
                               false),
            explain);
}

static void show_models(LsiForeignScanState *state, ExplainState *explain) {
    LsiMeta meta;
    LsiQuery query;
    LsiScanRequest request = {&meta.build, &query};
    LsiFailure failure;
    char *line;

    lsi_meta_read(state->scans->partition_scans[0].scan->cursor.index, &meta);
    lsi_query_init(&query, state->scans->desc.format.dimensions);
    query.ordered = state->order != NULL;
    ExplainPropertyText("Models", lsi_explain(&request, &line, &failure) ? line : failure.reason,
                        explain);
}

static void show_work(const LsiSourceScan *scans, ExplainState *explain) {
    uint64 pages = 0, round_trips = 0, table_visits = 0;

    for (int i = 0; i < scans->count; i++) {
        pages += scans->partition_scans[i].scan->cursor.pages_read;
        round_trips += scans->partition_scans[i].scan->cursor.round_trips;
        table_visits += scans->partition_scans[i].scan->table_visits;
    }
    ExplainPropertyInteger("Pages Read", NULL, pages, explain);
    ExplainPropertyInteger("Round Trips", NULL, round_trips, explain);
    ExplainPropertyInteger("Heap Fetches", NULL, table_visits, explain);
}

void lsi_foreign_explain(ForeignScanState *node, ExplainState *explain) {
    LsiForeignScanState *state = node->fdw_state;
    ForeignScan *plan = (ForeignScan *)node->ss.ps.plan;
    Relation index = state->foreign.source.index;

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
    if (state->counts)
        ExplainPropertyText("Pushed Aggregate", "count(*)", explain);
    ExplainPropertyText("Columns From", state->covered ? "index" : "table", explain);
    if (index->rd_rel->relkind == RELKIND_PARTITIONED_INDEX)
        ExplainPropertyInteger("Partitions", NULL, state->scans->count, explain);
    else if (explain->verbose)
        show_models(state, explain);
    if (explain->analyze)
        show_work(state->scans, explain);
}
