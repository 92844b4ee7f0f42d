/*
 * Decides which entries are visible. It holds pins on the visibility map, and no locks.
 *
 * An entry fetched before a VACUUM can be dead while its page reads all-visible. VACUUM raises the
 * metapage's counter before it sets such a bit, so a bit counts only if the counter, read after it,
 * is still what it was when the query started. Otherwise the table decides: a row that reuses the
 * id is newer than our snapshot.
 *
 * Past old_snapshot_threshold, VACUUM and pruning no longer respect a snapshot. It may then rely
 * only on pages that have not changed since it was taken. The metapage stands for the sidecar's
 * pages, since every change to the index passes through it first.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "storage/predicate.h"
#include "utils/snapmgr.h"

#include "scan/scan.h"

LsiScan *lsi_scan_create(void) {
    LsiScan *scan = palloc0(sizeof(LsiScan));

    scan->context = CurrentMemoryContext;
    lsi_cursor_init(&scan->cursor);
    return scan;
}

void lsi_scan_attach(LsiScan *scan, Relation table, Relation index, Snapshot snapshot,
                     LsiPolicies *policies) {
    Assert(CheckRelationLockedByMe(index, AccessShareLock, true));
    if (!IsMVCCSnapshot(snapshot))
        elog(ERROR, "a learned index can only be scanned with an MVCC snapshot");
    scan->table = table;
    scan->snapshot = snapshot;
    scan->policies = policies;
    scan->next = 0;

    /* If an error ended the last use, the resource owner has released these. */
    scan->fetch = NULL;
    scan->slot = NULL;
    lsi_visibility_begin(&scan->map, table);
    lsi_cursor_attach(&scan->cursor, index);
}

static void report_entries(LsiScan *scan, uint64 entries) {
    if (scan->reports_rows)
        pgstat_count_index_tuples(scan->cursor.index, entries);
}

/* Entries are reported here, by how far the batch was read, and so cost nothing one by one. */
static void leave_batch(LsiScan *scan) {
    report_entries(scan, scan->next);
    scan->next = 0;
}

void lsi_scan_detach(LsiScan *scan) {
    leave_batch(scan);
    lsi_visibility_end(&scan->map);
    if (scan->fetch != NULL) {
        ExecDropSingleTupleTableSlot(scan->slot);
        table_index_fetch_end(scan->fetch);
    }
    lsi_cursor_detach(&scan->cursor);
}

static void refuse_if_changed(LsiScan *scan, Buffer buffer) {
    LockBuffer(buffer, BUFFER_LOCK_SHARE);
    lsi_test_for_old_snapshot(scan->snapshot, scan->cursor.index, BufferGetPage(buffer));
    LockBuffer(buffer, BUFFER_LOCK_UNLOCK);
}

/* Call it after each look at the sidecar's entries or at the visibility map. */
static inline void check_age_of_index(LsiScan *scan) {
    if (unlikely(lsi_snapshots_expire()))
        refuse_if_changed(scan, scan->cursor.meta_buffer);
}

/* Pruning leaves the index alone, and a fetch through an index does not test the table's page. */
static inline void check_age_of_row(LsiScan *scan, int entry) {
    if (unlikely(lsi_snapshots_expire()) && lsi_has_expired(scan->snapshot)) {
        /* A bitmap scan is not given its table. */
        Relation table = table_open(scan->cursor.index->rd_index->indrelid, NoLock);
        Buffer buffer = ReadBuffer(table, lsi_row_block(scan->cursor.batch.rows[entry]));

        refuse_if_changed(scan, buffer);
        ReleaseBuffer(buffer);
        table_close(table, NoLock);
    }
}

static void begin_query(LsiScan *scan, LsiScanMode mode) {
    /* Policies are tested on the row itself. */
    scan->mode = scan->policies != NULL ? LSI_TABLE_ROWS : mode;
    leave_batch(scan);
    scan->prefetches = (scan->mode == LSI_ENTRIES_TO_VISIT || scan->mode == LSI_TABLE_ROWS) &&
                       lsi_prefetch_pays(scan->table);
    pgstat_count_index_scan(scan->cursor.index);
}

void lsi_scan_start(LsiScan *scan, const LsiQuery *query, LsiScanMode mode, uint32 columns) {
    begin_query(scan, mode);
    lsi_cursor_start(&scan->cursor, query, columns);
}

/* Fills all_visible for the batch, and returns how many are. */
static int consult_map(LsiScan *scan) {
    const LsiBatch *batch = &scan->cursor.batch;
    int visible = lsi_visibility_look_up(&scan->map, batch->rows, batch->count, scan->all_visible);

    check_age_of_index(scan);
    if (visible > 0 && lsi_cursor_saw_vacuum(&scan->cursor)) {
        memset(scan->all_visible, false, batch->count);
        return 0;
    }
    return visible;
}

/* Groups the batch by page of the visibility map, since an index-only scan pins one at a time. */
static void order_by_map_page(LsiScan *scan) {
    const LsiBatch *batch = &scan->cursor.batch;
    int starts[LSI_MAP_PINS + 1] = {0};

    for (int i = 0; i < batch->count; i++)
        starts[lsi_map_pin_of(lsi_row_block(batch->rows[i])) + 1]++;
    for (int pin = 1; pin < LSI_MAP_PINS; pin++)
        starts[pin] += starts[pin - 1];
    for (int i = 0; i < batch->count; i++)
        scan->order[starts[lsi_map_pin_of(lsi_row_block(batch->rows[i]))]++] = i;
}

static bool load_batch(LsiScan *scan) {
    if (!lsi_cursor_next(&scan->cursor))
        return false;
    check_age_of_index(scan);

    int count = scan->cursor.batch.count;
    Assert(count <= PG_UINT16_MAX);
    if (count > scan->capacity) {
        int capacity = Max(2 * count, 256);
        uint16 *space = MemoryContextAlloc(scan->context, capacity * (sizeof(uint16) + 1));

        if (scan->order != NULL)
            pfree(scan->order);
        scan->order = space;
        scan->all_visible = (bool *)(space + capacity);
        scan->capacity = capacity;
    }
    leave_batch(scan);
    scan->prefetch.next = 0;
    return true;
}

static bool visit_table(LsiScan *scan, uint64 row) {
    ItemPointerData tid;
    bool again = false;

    CHECK_FOR_INTERRUPTS();
    if (unlikely(scan->fetch == NULL)) {
        MemoryContext caller = MemoryContextSwitchTo(scan->context);

        scan->slot = table_slot_create(scan->table, NULL);
        scan->fetch = table_index_fetch_begin(scan->table);
        MemoryContextSwitchTo(caller);
    }
    scan->table_visits++;
    lsi_row_tid(row, &tid);
    if (!table_index_fetch_tuple(scan->fetch, &tid, scan->snapshot, scan->slot, &again, NULL))
        return false;
    if (scan->reports_rows)
        pgstat_count_heap_fetch(scan->cursor.index);
    return scan->policies == NULL || lsi_policies_admit(scan->policies, scan->slot);
}

static inline bool is_visible(LsiScan *scan, int entry) {
    uint64 row = scan->cursor.batch.rows[entry];

    if (scan->mode == LSI_TABLE_ROWS || !scan->all_visible[entry])
        return visit_table(scan, row);

    /* A visit would have locked the row against serializable writers. */
    if (unlikely(IsolationIsSerializable()))
        PredicateLockPage(scan->table, lsi_row_block(row), scan->snapshot);
    return true;
}

static void prepare_batch(LsiScan *scan) {
    if (scan->mode == LSI_VISIBLE_ENTRIES)
        consult_map(scan);

    bool several_map_pages = (scan->map.pinned & (scan->map.pinned - 1)) != 0;
    if (scan->mode == LSI_VISIBLE_ENTRIES && several_map_pages && !scan->cursor.query.ordered)
        order_by_map_page(scan);
    else
        for (int i = 0; i < scan->cursor.batch.count; i++)
            scan->order[i] = i;
}

bool lsi_scan_next(LsiScan *scan) {
    for (;;) {
        while (scan->next < scan->cursor.batch.count) {
            scan->entry = scan->order[scan->next++];
            if (scan->prefetches)
                lsi_prefetch(&scan->prefetch, scan->table, &scan->cursor.batch, scan->entry);

            bool wanted = scan->mode <= LSI_ENTRIES_TO_VISIT || is_visible(scan, scan->entry);
            check_age_of_row(scan, scan->entry);
            if (wanted)
                return true;
        }
        if (!load_batch(scan))
            return false;
        prepare_batch(scan);
    }
}

TupleTableSlot *lsi_scan_row(LsiScan *scan) {
    bool visited = scan->mode == LSI_TABLE_ROWS ||
                   (scan->mode == LSI_VISIBLE_ENTRIES && !scan->all_visible[scan->entry]);

    if (!visited && !visit_table(scan, scan->cursor.batch.rows[scan->entry]))
        elog(ERROR, "a visible entry has no row");
    return scan->slot;
}

/* If so, every entry is visible: a page with a row added or removed since would lack its bit. */
static bool whole_table_is_visible(LsiScan *scan) {
    return lsi_visibility_is_whole(&scan->map) && !lsi_cursor_saw_vacuum(&scan->cursor);
}

int64 lsi_scan_count(LsiScan *scan, const LsiQuery *query) {
    const LsiBatch *batch = &scan->cursor.batch;
    uint64 total;
    int64 count = 0;

    begin_query(scan, LSI_VISIBLE_ENTRIES);

    bool by_map = scan->mode == LSI_VISIBLE_ENTRIES;
    bool in_bulk = by_map && !IsolationIsSerializable();
    if (lsi_cursor_start_count(&scan->cursor, query, &total) && in_bulk &&
        whole_table_is_visible(scan)) {
        check_age_of_index(scan);
        lsi_cursor_stop(&scan->cursor);
        report_entries(scan, total);
        return total;
    }

    while (load_batch(scan)) {
        report_entries(scan, batch->count);
        if (by_map && consult_map(scan) == batch->count && in_bulk) {
            count += batch->count;
            continue;
        }
        for (int i = 0; i < batch->count; i++) {
            count += is_visible(scan, i);
            check_age_of_row(scan, i);
        }
    }
    return count;
}
