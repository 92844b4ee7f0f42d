/* Index, index-only and bitmap scans, as the executor calls them. */
#include "postgres.h"

#include "access/relscan.h"
#include "utils/memutils.h"
#include "utils/rel.h"

#include "am/am.h"
#include "base/compat.h"
#include "journal/indexcache.h"
#include "key/condition.h"
#include "scan/scan.h"

#define MAX_GUESSED_NEIGHBOURS 1024

typedef struct AmScan {
    LsiScan *core;
    MemoryContext query_context;
    bool attached;
    bool started;
    uint32 returned;

    /* For index-only scans. Tuples without a NULL are laid out alike, so one is refilled in place.
     */
    IndexTuple whole_tuple;
    IndexTuple other_tuple;
    uint16 offsets[INDEX_MAX_KEYS];
} AmScan;

IndexScanDesc lsi_begin_scan(Relation index, int keys, int orders) {
    IndexScanDesc scan = RelationGetIndexScan(index, keys, orders);
    AmScan *state = palloc0(sizeof(AmScan));

    if (orders > 1)
        elog(ERROR, "a learned index orders by one distance only");
    state->core = lsi_scan_create();
    state->query_context =
        AllocSetContextCreate(CurrentMemoryContext, "lsi query", ALLOCSET_DEFAULT_SIZES);
    scan->opaque = state;
    scan->xs_itupdesc = RelationGetDescr(index);

    /* The order is exact, so the executor never compares these. */
    scan->xs_orderbyvals = palloc0(sizeof(Datum));
    scan->xs_orderbynulls = palloc0(sizeof(bool));
    return scan;
}

static void finish_query(IndexScanDesc scan) {
    AmScan *state = scan->opaque;

    if (state->started && scan->numberOfOrderBys > 0)
        lsi_index_cache(scan->indexRelation)->recent_neighbours =
            Min(state->returned, MAX_GUESSED_NEIGHBOURS);
    state->started = false;
}

void lsi_rescan(IndexScanDesc scan, ScanKey keys, int key_count, ScanKey orders, int order_count) {
    finish_query(scan);
    if (keys != NULL && scan->numberOfKeys > 0)
        memmove(scan->keyData, keys, scan->numberOfKeys * sizeof(ScanKeyData));
    if (orders != NULL && scan->numberOfOrderBys > 0)
        memmove(scan->orderByData, orders, sizeof(ScanKeyData));
}

static void start_query(IndexScanDesc scan, LsiScanMode mode) {
    AmScan *state = scan->opaque;
    LsiQuery query;

    /* The table and the snapshot are not yet set when the scan begins. */
    if (!state->attached)
        lsi_scan_attach(state->core, scan->heapRelation, scan->indexRelation, scan->xs_snapshot,
                        NULL);
    state->attached = true;

    const LsiEntryDesc *desc = &state->core->cursor.desc;
    MemoryContext caller = MemoryContextSwitchTo(state->query_context);
    MemoryContextReset(state->query_context);
    lsi_query_init(&query, desc->format.dimensions);
    for (int i = 0; i < scan->numberOfKeys; i++)
        lsi_add_condition(&query, &desc->key, &scan->keyData[i]);
    if (scan->numberOfOrderBys > 0) {
        lsi_add_order(&query, &desc->key, scan->orderByData);
        query.limit = lsi_index_cache(scan->indexRelation)->recent_neighbours;
    }

    /* An index-only scan trusts the visibility map, so it may only get rows known to be visible. */
    if (scan->xs_want_itup)
        lsi_scan_start(state->core, &query, LSI_VISIBLE_ENTRIES, LSI_COORDINATES | LSI_PAYLOAD);
    else
        lsi_scan_start(state->core, &query, mode, 0);
    MemoryContextSwitchTo(caller);
    lsi_count_index_search(scan);
    state->started = true;
    state->returned = 0;
}

/* A key with a NULL among its coordinates, such as an empty point, may be stored shorter. */
static inline bool has_short_key(const AmScan *state) {
    return lsi_is_null(lsi_batch_coordinate(&state->core->cursor.batch, state->core->entry, 1));
}

static IndexTuple form_tuple(AmScan *state, TupleDesc columns, Datum *values, bool *nulls) {
    MemoryContext caller = MemoryContextSwitchTo(state->core->context);
    IndexTuple tuple = index_form_tuple(columns, values, nulls);
    int offset = 0;

    MemoryContextSwitchTo(caller);
    if (IndexTupleHasNulls(tuple) || has_short_key(state)) {
        if (state->other_tuple != NULL)
            pfree(state->other_tuple);
        return state->other_tuple = tuple;
    }
    for (int i = 0; i < columns->natts; i++) {
        Form_pg_attribute column = TupleDescAttr(columns, i);
        char *data = (char *)tuple + IndexInfoFindDataOffset(tuple->t_info);

        /* Only a key can lack a fixed length. It comes first, and ends with x and y. */
        offset = att_align_nominal(offset, column->attalign);
        offset = att_addlength_pointer(offset, column->attlen, data + offset);
        state->offsets[i] =
            data + offset - (column->attlen > 0 ? column->attlen : sizeof(Point)) - (char *)tuple;
    }
    return state->whole_tuple = tuple;
}

/* From the batch: one wide load of the two doubles that deforming has just stored would stall. */
static inline void copy_point(char *place, const LsiBatch *batch, int entry) {
    Point point = {lsi_batch_coordinate(batch, entry, 0), lsi_batch_coordinate(batch, entry, 1)};

    memcpy(place, &point, sizeof point);
}

static IndexTuple current_tuple(AmScan *state, TupleDesc columns) {
    LsiCursor *cursor = &state->core->cursor;
    Datum values[INDEX_MAX_KEYS];
    bool nulls[INDEX_MAX_KEYS];
    LsiValueSpace space;

    lsi_deform_entry(&cursor->desc, &cursor->batch, state->core->entry, &space, values, nulls);
    if (unlikely(state->whole_tuple == NULL || nulls[0] || has_short_key(state)))
        return form_tuple(state, columns, values, nulls);

    for (int i = 0; i < columns->natts; i++) {
        Form_pg_attribute column = TupleDescAttr(columns, i);
        char *place = (char *)state->whole_tuple + state->offsets[i];

        if (unlikely(nulls[i]))
            return form_tuple(state, columns, values, nulls);
        if (column->attbyval)
            store_att_byval(place, values[i], column->attlen);
        else if (i == 0)
            copy_point(place, &cursor->batch, state->core->entry);
        else
            memcpy(place, DatumGetPointer(values[i]), column->attlen);
    }
    return state->whole_tuple;
}

bool lsi_get_tuple(IndexScanDesc scan, ScanDirection direction) {
    AmScan *state = scan->opaque;
    LsiScan *core = state->core;

    if (!state->started)
        start_query(scan, LSI_ENTRIES_TO_VISIT);
    if (!lsi_scan_next(core))
        return false;
    state->returned++;
    lsi_row_tid(core->cursor.batch.rows[core->entry], &scan->xs_heaptid);
    scan->xs_recheck = lsi_cursor_needs_recheck(&core->cursor, core->entry);
    scan->xs_recheckorderby = false;
    if (scan->xs_want_itup)
        scan->xs_itup = current_tuple(state, scan->xs_itupdesc);
    return true;
}

int64 lsi_get_bitmap(IndexScanDesc scan, TIDBitmap *bitmap) {
    LsiScan *core = ((AmScan *)scan->opaque)->core;
    int64 count = 0;

    for (start_query(scan, LSI_ALL_ENTRIES); lsi_scan_next(core); count++) {
        ItemPointerData tid;

        lsi_row_tid(core->cursor.batch.rows[core->entry], &tid);
        tbm_add_tuples(bitmap, &tid, 1, lsi_cursor_needs_recheck(&core->cursor, core->entry));
    }
    return count;
}

void lsi_end_scan(IndexScanDesc scan) {
    AmScan *state = scan->opaque;

    finish_query(scan);
    if (state->attached)
        lsi_scan_detach(state->core);
    MemoryContextDelete(state->query_context);
}
