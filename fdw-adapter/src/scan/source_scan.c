/* Reads partitions one after another, or all at once to merge them by distance. */
#include "postgres.h"

#include "access/tupconvert.h"
#include "storage/predicate.h"
#include "utils/snapmgr.h"

#include "base/compat.h"
#include "journal/indexcache.h"
#include "scan/source_scan.h"
#include "scan/rewrite.h"

#define NOT_BEGUN (-1)

LsiSourceScan *lsi_source_scan_create(void) {
    LsiSourceScan *scans = palloc0(sizeof(LsiSourceScan));

    scans->context = CurrentMemoryContext;
    return scans;
}

static int nearer_first(Datum a, Datum b, void *owner) {
    int64 left = ((LsiSourceScan *)owner)->partition_scans[DatumGetInt32(a)].rank;
    int64 right = ((LsiSourceScan *)owner)->partition_scans[DatumGetInt32(b)].rank;

    return (left < right) - (left > right);
}

/* Scans are kept for the next attach, since each holds buffers and a reset callback. */
static void reserve(LsiSourceScan *scans, int count) {
    if (count <= scans->capacity)
        return;

    MemoryContext caller = MemoryContextSwitchTo(scans->context);
    LsiPartitionScan *more = palloc0(count * sizeof(LsiPartitionScan));

    for (int i = 0; i < count; i++) {
        more[i].scan = i < scans->capacity ? scans->partition_scans[i].scan : lsi_scan_create();
        more[i].scan->reports_rows = true;
    }
    scans->nearest = count > 1 ? binaryheap_allocate(count, nearer_first, scans) : NULL;
    scans->partition_scans = more;
    scans->capacity = count;
    MemoryContextSwitchTo(caller);
}

static void attach_partition(LsiSourceScan *scans, LsiPartitionScan *one,
                             const LsiPartition *partition, Snapshot snapshot) {
    lsi_check_snapshot(partition->index, snapshot);
    lsi_scan_attach(one->scan, partition->table, partition->index, snapshot, scans->policies);
    PredicateLockRelation(partition->index, snapshot);
    one->columns =
        partition->table == scans->table
            ? NULL
            : lsi_attribute_map(RelationGetDescr(partition->table), RelationGetDescr(scans->table));
    if (one->columns != NULL && scans->converted == NULL)
        scans->converted = MakeSingleTupleTableSlot(RelationGetDescr(scans->table), &TTSOpsVirtual);
}

void lsi_source_scan_attach(LsiSourceScan *scans, const LsiSource *source, Snapshot snapshot,
                            Oid user, const Bitmapset *columns) {
    ListCell *cell;

    lsi_check_privileges(source->table, source->index, user, columns);

    /* If an error ended the last use, the resource owner has released what these were. */
    scans->renewed = NULL;
    scans->converted = NULL;
    scans->table = source->table;
    scans->generated = lsi_generated_begin(source->table, columns);
    scans->partitions = lsi_partitions_open(source);
    scans->count = list_length(scans->partitions);
    scans->desc = lsi_index_cache(source->index)->desc;
    reserve(scans, scans->count);

    foreach (cell, scans->partitions)
        if (scans->renewed == NULL)
            scans->renewed =
                lsi_snapshot_after_rewrite(((LsiPartition *)lfirst(cell))->table, snapshot);
    snapshot = scans->renewed != NULL ? scans->renewed : snapshot;
    scans->policies = lsi_policies_begin(source->table, user, snapshot, scans->context);
    foreach (cell, scans->partitions)
        attach_partition(scans, &scans->partition_scans[foreach_current_index(cell)], lfirst(cell),
                         snapshot);
}

void lsi_source_scan_detach(LsiSourceScan *scans) {
    for (int i = 0; i < scans->count; i++)
        lsi_scan_detach(scans->partition_scans[i].scan);
    if (scans->converted != NULL)
        ExecDropSingleTupleTableSlot(scans->converted);
    if (scans->policies != NULL)
        lsi_policies_end(scans->policies);
    if (scans->generated != NULL)
        lsi_generated_end(scans->generated);
    UnregisterSnapshot(scans->renewed);
    lsi_partitions_close(scans->partitions, scans->table);
}

static void make_current(LsiSourceScan *scans, int one) {
    scans->current = one;
    scans->scan = scans->partition_scans[one].scan;
}

void lsi_source_scan_start(LsiSourceScan *scans, const LsiQuery *query, LsiScanMode mode,
                           uint32 columns) {
    if (likely(scans->count == 1)) {
        make_current(scans, 0);
        lsi_scan_start(scans->scan, query, mode, columns);
        return;
    }
    scans->query = *query;
    scans->mode = mode;
    scans->columns = columns;
    scans->current = NOT_BEGUN;
    for (int i = 0; query->ordered && i < scans->count; i++)
        lsi_scan_start(scans->partition_scans[i].scan, query, mode, columns);
}

static bool next_in_turn(LsiSourceScan *scans) {
    while (scans->current == NOT_BEGUN || !lsi_scan_next(scans->scan)) {
        if (scans->current + 1 == scans->count)
            return false;
        make_current(scans, scans->current + 1);
        lsi_scan_start(scans->scan, &scans->query, scans->mode, scans->columns);
    }
    return true;
}

static void advance(LsiSourceScan *scans, int number) {
    LsiPartitionScan *one = &scans->partition_scans[number];

    if (lsi_scan_next(one->scan)) {
        one->rank = lsi_rank(lsi_cursor_distance(&one->scan->cursor, one->scan->entry));
        binaryheap_add(scans->nearest, Int32GetDatum(number));
    }
}

/* The heap holds every partition that has an entry, but for the current one. */
static bool next_nearest(LsiSourceScan *scans) {
    if (scans->current == NOT_BEGUN) {
        binaryheap_reset(scans->nearest);
        for (int i = 0; i < scans->count; i++)
            advance(scans, i);
    } else {
        advance(scans, scans->current);
    }
    if (binaryheap_empty(scans->nearest))
        return false;
    make_current(scans, DatumGetInt32(binaryheap_remove_first(scans->nearest)));
    return true;
}

bool lsi_source_scan_next_merged(LsiSourceScan *scans) {
    return scans->count > 0 && (scans->query.ordered ? next_nearest(scans) : next_in_turn(scans));
}

int64 lsi_source_scan_count(LsiSourceScan *scans, const LsiQuery *query) {
    int64 count = 0;

    for (int i = 0; i < scans->count; i++)
        count += lsi_scan_count(scans->partition_scans[i].scan, query);
    return count;
}

TupleTableSlot *lsi_source_scan_row(LsiSourceScan *scans) {
    AttrMap *columns = scans->partition_scans[scans->current].columns;
    TupleTableSlot *row = lsi_scan_row(scans->scan);

    if (columns != NULL)
        row = execute_attr_map_slot(columns, row, scans->converted);
    return scans->generated != NULL ? lsi_generated_fill(scans->generated, row) : row;
}
