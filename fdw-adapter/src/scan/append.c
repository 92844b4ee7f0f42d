/* Reads partitions one after another, or all at once to merge them by distance. */
#include "postgres.h"

#include "access/tupconvert.h"
#include "storage/predicate.h"
#include "utils/snapmgr.h"

#include "base/compat.h"
#include "journal/indexcache.h"
#include "scan/append.h"
#include "scan/rewrite.h"

#define NOT_BEGUN (-1)

LsiParts *lsi_parts_create(void) {
    LsiParts *parts = palloc0(sizeof(LsiParts));

    parts->context = CurrentMemoryContext;
    return parts;
}

static int nearer_first(Datum a, Datum b, void *owner) {
    int64 left = ((LsiParts *)owner)->parts[DatumGetInt32(a)].rank;
    int64 right = ((LsiParts *)owner)->parts[DatumGetInt32(b)].rank;

    return (left < right) - (left > right);
}

/* Scans are kept for the next attach, since each holds buffers and a reset callback. */
static void reserve(LsiParts *parts, int count) {
    if (count <= parts->capacity)
        return;

    MemoryContext caller = MemoryContextSwitchTo(parts->context);
    LsiPart *more = palloc0(count * sizeof(LsiPart));

    for (int i = 0; i < count; i++) {
        more[i].scan = i < parts->capacity ? parts->parts[i].scan : lsi_scan_create();
        more[i].scan->reports_rows = true;
    }
    parts->nearest = count > 1 ? binaryheap_allocate(count, nearer_first, parts) : NULL;
    parts->parts = more;
    parts->capacity = count;
    MemoryContextSwitchTo(caller);
}

static void attach_part(LsiParts *parts, LsiPart *part, const LsiLeaf *leaf, Snapshot snapshot) {
    lsi_check_snapshot(leaf->index, snapshot);
    lsi_scan_attach(part->scan, leaf->table, leaf->index, snapshot, parts->policies);
    PredicateLockRelation(leaf->index, snapshot);
    part->columns = leaf->table == parts->table ? NULL
                                                : lsi_attribute_map(RelationGetDescr(leaf->table),
                                                                    RelationGetDescr(parts->table));
    if (part->columns != NULL && parts->converted == NULL)
        parts->converted = MakeSingleTupleTableSlot(RelationGetDescr(parts->table), &TTSOpsVirtual);
}

void lsi_parts_attach(LsiParts *parts, const LsiSource *source, Snapshot snapshot, Oid user,
                      const Bitmapset *columns) {
    ListCell *cell;

    lsi_check_privileges(source->table, source->index, user, columns);

    /* If an error ended the last use, the resource owner has released what these were. */
    parts->renewed = NULL;
    parts->converted = NULL;
    parts->table = source->table;
    parts->generated = lsi_generated_begin(source->table, columns);
    parts->leaves = lsi_leaves_open(source);
    parts->count = list_length(parts->leaves);
    parts->layout = lsi_index_cache(source->index)->layout;
    reserve(parts, parts->count);

    foreach (cell, parts->leaves)
        if (parts->renewed == NULL)
            parts->renewed = lsi_snapshot_after_rewrite(((LsiLeaf *)lfirst(cell))->table, snapshot);
    snapshot = parts->renewed != NULL ? parts->renewed : snapshot;
    parts->policies = lsi_policies_begin(source->table, user, snapshot, parts->context);
    foreach (cell, parts->leaves)
        attach_part(parts, &parts->parts[foreach_current_index(cell)], lfirst(cell), snapshot);
}

void lsi_parts_detach(LsiParts *parts) {
    for (int i = 0; i < parts->count; i++)
        lsi_scan_detach(parts->parts[i].scan);
    if (parts->converted != NULL)
        ExecDropSingleTupleTableSlot(parts->converted);
    if (parts->policies != NULL)
        lsi_policies_end(parts->policies);
    if (parts->generated != NULL)
        lsi_generated_end(parts->generated);
    UnregisterSnapshot(parts->renewed);
    lsi_leaves_close(parts->leaves, parts->table);
}

static void make_current(LsiParts *parts, int part) {
    parts->current = part;
    parts->scan = parts->parts[part].scan;
}

void lsi_parts_start(LsiParts *parts, const LsiQuery *query, LsiScanMode mode, uint32 columns) {
    if (likely(parts->count == 1)) {
        make_current(parts, 0);
        lsi_scan_start(parts->scan, query, mode, columns);
        return;
    }
    parts->query = *query;
    parts->mode = mode;
    parts->columns = columns;
    parts->current = NOT_BEGUN;
    for (int i = 0; query->ordered && i < parts->count; i++)
        lsi_scan_start(parts->parts[i].scan, query, mode, columns);
}

static bool next_in_turn(LsiParts *parts) {
    while (parts->current == NOT_BEGUN || !lsi_scan_next(parts->scan)) {
        if (parts->current + 1 == parts->count)
            return false;
        make_current(parts, parts->current + 1);
        lsi_scan_start(parts->scan, &parts->query, parts->mode, parts->columns);
    }
    return true;
}

static void advance(LsiParts *parts, int number) {
    LsiPart *part = &parts->parts[number];

    if (lsi_scan_next(part->scan)) {
        part->rank = lsi_rank(lsi_cursor_distance(&part->scan->cursor, part->scan->entry));
        binaryheap_add(parts->nearest, Int32GetDatum(number));
    }
}

/* The heap holds every part that has an entry, but for the current one. */
static bool next_nearest(LsiParts *parts) {
    if (parts->current == NOT_BEGUN) {
        binaryheap_reset(parts->nearest);
        for (int i = 0; i < parts->count; i++)
            advance(parts, i);
    } else {
        advance(parts, parts->current);
    }
    if (binaryheap_empty(parts->nearest))
        return false;
    make_current(parts, DatumGetInt32(binaryheap_remove_first(parts->nearest)));
    return true;
}

bool lsi_parts_next_merged(LsiParts *parts) {
    return parts->count > 0 && (parts->query.ordered ? next_nearest(parts) : next_in_turn(parts));
}

int64 lsi_parts_count(LsiParts *parts, const LsiQuery *query) {
    int64 count = 0;

    for (int i = 0; i < parts->count; i++)
        count += lsi_scan_count(parts->parts[i].scan, query);
    return count;
}

TupleTableSlot *lsi_parts_row(LsiParts *parts) {
    AttrMap *columns = parts->parts[parts->current].columns;
    TupleTableSlot *row = lsi_scan_row(parts->scan);

    if (columns != NULL)
        row = execute_attr_map_slot(columns, row, parts->converted);
    return parts->generated != NULL ? lsi_generated_fill(parts->generated, row) : row;
}
