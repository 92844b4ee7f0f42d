/* Asks the sidecar what a scan would read: one round trip, once its abilities are known. */
#include "postgres.h"

#include "access/xact.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/rel.h"

#include "client/verbs.h"
#include "journal/indexcache.h"
#include "journal/tail.h"
#include "key/clause.h"
#include "plan/estimate.h"

/* In units of cpu_operator_cost. The sidecar's pages are mapped, so they cost no I/O here. */
#define ROUND_TRIP_COST 40
#define PAGE_COST 8
#define ENTRY_COST 1

/* Of the records that no model has seen yet, in any window. */
#define PENDING_SHARE 0.001

static uint64 planning = 1;

void lsi_forget_estimates(void) {
    planning++;
}

static bool varies_by_row(Node *node, void *parameters) {
    if (node == NULL)
        return false;
    if (IsA(node, Param) && ((Param *)node)->paramkind == PARAM_EXTERN) {
        ++*(int *)parameters;
        return false;
    }
    return IsA(node, Param) || IsA(node, Var) || IsA(node, PlaceHolderVar) || IsA(node, SubPlan) ||
           expression_tree_walker(node, varies_by_row, parameters);
}

bool lsi_depends_on_parameters(Node *expression) {
    int parameters = 0;

    return !varies_by_row(expression, &parameters) && parameters > 0;
}

/* A barrier view is planned as a subquery, whose place in the query above is not known here. */
static bool is_under_barrier(PlannerInfo *root) {
    ListCell *cell;

    while ((root = root->parent_root) != NULL)
        foreach (cell, root->parse->rtable)
            if (lfirst_node(RangeTblEntry, cell)->security_barrier)
                return true;
    return false;
}

bool lsi_hides_rows(PlannerInfo *root, RelOptInfo *rel) {
    /* A partition is under the policies of the table that the query names. */
    for (Index at = rel->relid; root->simple_rte_array[at]->securityQuals == NIL;
         at = root->append_rel_array[at]->parent_relid)
        if (root->append_rel_array == NULL || root->append_rel_array[at] == NULL)
            return is_under_barrier(root);
    return true;
}

static bool learn_abilities(Relation index, const pg_uuid_t *build, LsiFailure *failure) {
    LsiIndexCache cache = *lsi_index_cache(index);
    LsiQuery nearest;
    LsiScanRequest request = {build, &nearest};

    if (cache.knows_abilities)
        return true;
    lsi_query_init(&nearest, cache.desc.format.dimensions);
    lsi_query_narrow(&nearest, 0, 0, 0);
    nearest.ordered = true;
    cache.knows_abilities = lsi_can(LSI_CAN_SORT, &request, &cache.can_sort, failure) &&
                            lsi_can(LSI_CAN_LIMIT, &request, &cache.can_limit, failure);
    *lsi_index_cache(index) = cache;
    return cache.knows_abilities;
}

/* Finding a mark far back reads much of the journal, so that is left to the scan. */
static bool check_mark(Relation index, const LsiMeta *meta, const LsiEntryFormat *format,
                       LsiMark mark, LsiFailure *failure) {
    LsiJournalReader reader = {index, format};

    return (mark.position >= meta->trimmed && mark.position + LSI_MAX_TAIL < meta->end.position) ||
           lsi_journal_seek(&reader, meta, mark, failure) != LSI_JOURNAL_FAILED;
}

static bool size_of_window(Relation index, const LsiMeta *meta, const LsiQuery *query, bool known,
                           LsiWindowSize *size, LsiFailure *failure) {
    LsiEntryFormat format = lsi_index_cache(index)->desc.format;
    LsiScanRequest request = {&meta->build, query};

    *size = lsi_index_cache(index)->last_size;
    if (size->planning == planning && query->box_count == 0 &&
        memcmp(size->low, query->low, sizeof(size->low)) == 0 &&
        memcmp(size->high, query->high, sizeof(size->high)) == 0)
        return true;
    size->planning = query->box_count == 0 ? planning : 0;
    memcpy(size->low, query->low, sizeof(size->low));
    memcpy(size->high, query->high, sizeof(size->high));
    if (!lsi_get_rel_size(&request, &size->entries, &size->pages, &size->mark, failure) ||
        !check_mark(index, meta, &format, size->mark, failure))
        return false;

    LsiIndexCache *cache = lsi_index_cache(index);
    cache->last_size = *size;
    if (known)
        cache->recent_entries[cache->windows_planned++ % LSI_RECENT_WINDOWS] = size->entries;
    return true;
}

/*
 * PostgreSQL plans a prepared statement five times with its values, and keeps a generic plan only
 * if that seems no dearer. With a default size for the window it never would, and planning takes
 * longer than a small query. So the generic plan expects the smallest of the windows just planned.
 */
static double share_of_recent(const LsiIndexCache *cache, double entries) {
    double least = entries;

    for (int i = 0; i < Min(cache->windows_planned, LSI_RECENT_WINDOWS); i++)
        least = Min(least, cache->recent_entries[i]);
    return least / Max(1, entries);
}

static bool ask_sidecar(PlannerInfo *root, RelOptInfo *rel, Relation index, List *conditions,
                        List *columns, bool peek, LsiEstimate *estimate, LsiFailure *failure) {
    LsiMeta meta;
    LsiWindowSize size;
    LsiQuery query;
    List *unknown = NIL;
    bool generic = false;
    ListCell *cell;

    lsi_meta_read(index, &meta);
    if (!lsi_meta_usable(&meta, failure) || !learn_abilities(index, &meta.build, failure))
        return false;

    LsiIndexCache cache = *lsi_index_cache(index);
    lsi_query_init(&query, cache.desc.format.dimensions);
    foreach (cell, lsi_compile_clauses(index, conditions, columns, NULL)) {
        LsiClause *clause = lfirst(cell);

        if (peek && lsi_add_clause(&query, &cache.desc.key, clause, &(LsiValues){root}))
            continue;
        unknown = lappend(unknown, clause->source);
        generic |= peek && lsi_depends_on_parameters((Node *)clause->value);
    }
    if (!size_of_window(index, &meta, &query, conditions != NIL && unknown == NIL, &size, failure))
        return false;

    /* As for GiST, so that a join keeps its order when one index takes the other's place. */
    estimate->unknown_share = clauselist_selectivity(root, unknown, rel->relid, JOIN_INNER, NULL);

    double share = lsi_query_is_empty(&query) ? 0 : estimate->unknown_share;
    if (generic)
        share = Min(share, share_of_recent(&cache, size.entries));

    double pending = meta.end.position - Min(meta.end.position, size.mark.position);
    estimate->entries =
        size.entries * share + pending * (conditions == NIL ? 1 : Min(share, PENDING_SHARE));
    estimate->pages = Max(1, size.pages * share);
    estimate->startup = ROUND_TRIP_COST * cpu_operator_cost;
    estimate->total =
        estimate->startup +
        (PAGE_COST * estimate->pages + ENTRY_COST * estimate->entries) * cpu_operator_cost;
    estimate->can_sort = cache.can_sort;
    estimate->can_limit = cache.can_limit;
    return true;
}

bool lsi_estimate(PlannerInfo *root, RelOptInfo *rel, Relation index, List *conditions,
                  List *columns, bool peek, LsiEstimate *estimate, LsiFailure *failure) {
    static TimestampTz timed_out_in;

    /* A frozen sidecar costs a statement one timeout, however many paths it has. */
    if (timed_out_in == GetCurrentStatementStartTimestamp())
        return lsi_fail(failure, LSI_UNREACHABLE, "it gave no answer within lsi.timeout");
    if (ask_sidecar(root, rel, index, conditions, columns, peek && !lsi_hides_rows(root, rel),
                    estimate, failure))
        return true;
    if (failure->kind == LSI_UNREACHABLE && failure->timed_out)
        timed_out_in = GetCurrentStatementStartTimestamp();
    return false;
}
