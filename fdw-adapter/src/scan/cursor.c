/*
 * Drives one of the sidecar's cursors, and merges the journal's tail into its batches. The metapage
 * stays pinned, and is locked only to copy it. It is read after the snapshot was taken, so records
 * that come later are of rows that the query cannot see.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "tcop/pquery.h"
#include "utils/rel.h"

#include "journal/catchup.h"
#include "journal/indexcache.h"
#include "scan/cursor.h"

/*
 * A small first batch gets the backend going while the sidecar prepares the next. Without a free
 * core nothing overlaps, and one more round trip costs as much as a full batch.
 */
#define FIRST_WINDOW_ROWS 256
#define FIRST_NEAREST_ROWS 16
#define GROWTH 4
#define MAX_BATCH_ROWS 4096

/* The most rows of a count for which checking each one's page beats checking the whole map. */
#define MAX_LISTED_COUNT 512

/* Upkeep cannot reach a temporary index, so its scans trim a journal that is this long. */
#define MAX_TEMPORARY_JOURNAL 100000

/* A query starts again after a catch-up, or when a checkpoint has just trimmed its tail. */
#define MAX_ATTEMPTS 20

PG_FUNCTION_INFO_V1(lsi_pages_read);

static bool number_taken[LSI_MAX_CURSORS];
static LsiCursor *holders[LSI_MAX_CURSORS];
static uint64 session_pages_read;

Datum lsi_pages_read(PG_FUNCTION_ARGS) {
    PG_RETURN_INT64(session_pages_read);
}

/* Also runs when an error frees the cursor's memory, so it must not fail. */
static void give_number_back(LsiCursor *cursor) {
    if (cursor->open)
        lsi_notify(cursor->connection_number, LSI_END_SCAN, cursor->fetch.cursor);
    if (cursor->has_number)
        number_taken[cursor->fetch.cursor] = false;
    cursor->open = cursor->has_number = false;
}

void lsi_cursor_stop(LsiCursor *cursor) {
    give_number_back(cursor);
    cursor->unread = cursor->suspended = false;
}

static void release(void *cursor) {
    lsi_cursor_stop(cursor);
}

/*
 * Nothing tells a scan that a LIMIT above it is met. So when the numbers run out, a scan of the
 * same statement that has read little gives up its own, and starts again if it is read after all.
 * The scans of other portals are left alone: those are cursors, which their user can close.
 */
static int free_a_number(void) {
    static int number;

    for (int tried = 0; tried < LSI_MAX_CURSORS; tried++) {
        number = (number + 1) % LSI_MAX_CURSORS;

        LsiCursor *holder = holders[number];
        if (holder->portal == ActivePortal && !lsi_seen_is_full(&holder->seen)) {
            holder->suspended = holder->open;
            give_number_back(holder);
            return number;
        }
    }
    ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
            errmsg("a session can have at most %d scans of learned indexes open", LSI_MAX_CURSORS),
            errhint("Close cursors that are no longer needed."));
}

static void take_number(LsiCursor *cursor) {
    bool *free_number = memchr(number_taken, false, sizeof(number_taken));
    int number = free_number != NULL ? free_number - number_taken : free_a_number();

    Assert(!cursor->has_number && !number_taken[number]);
    number_taken[number] = true;
    holders[number] = cursor;
    cursor->fetch.cursor = number;
    cursor->has_number = true;
}

void lsi_cursor_init(LsiCursor *cursor) {
    initStringInfo(&cursor->reply);
    cursor->tail.context = cursor->seen.context = CurrentMemoryContext;
    cursor->fetch.format = &cursor->desc.format;
    cursor->fetch.buffer = &cursor->reply;
    cursor->on_reset = (MemoryContextCallback){.func = release, .arg = cursor};
    MemoryContextRegisterResetCallback(CurrentMemoryContext, &cursor->on_reset);
}

void lsi_cursor_attach(LsiCursor *cursor, Relation index) {
    cursor->index = index;
    cursor->desc = lsi_index_cache(index)->desc;
    cursor->meta_buffer = lsi_read_block(index, LSI_META_BLOCK);
}

void lsi_cursor_detach(LsiCursor *cursor) {
    lsi_cursor_stop(cursor);
    ReleaseBuffer(cursor->meta_buffer);
    cursor->index = NULL;
}

static void account(LsiCursor *cursor, uint64 pages_before) {
    cursor->pages_read += cursor->result.pages - pages_before;
    session_pages_read += cursor->result.pages - pages_before;
    cursor->round_trips++;
    cursor->open = !cursor->result.last;
    cursor->unread = true;
    if (!cursor->open)
        give_number_back(cursor);
}

static uint32 grown(uint32 rows) {
    return Min(MAX_BATCH_ROWS, GROWTH * rows);
}

static void fail(LsiCursor *cursor) {
    if (!cursor->ends_on_failure)
        lsi_raise(&cursor->failure, cursor->index);
    cursor->failed = true;
    lsi_cursor_stop(cursor);
}

static bool catch_up(LsiCursor *cursor) {
    const LsiMeta *meta = &cursor->meta;

    return lsi_catch_up(cursor->index, NULL, &cursor->failure) &&
           (!RelationUsesLocalBuffers(cursor->index) ||
            meta->end.position - meta->trimmed < MAX_TEMPORARY_JOURNAL ||
            lsi_checkpoint(cursor->index, &cursor->failure));
}

/* Opens the sidecar's cursor, and loads the tail after its mark. */
static LsiJournalStatus open_with_tail(LsiCursor *cursor, bool count) {
    LsiScanRequest request = {&cursor->meta.build, &cursor->query, count};
    LsiJournalReader reader = {cursor->index, &cursor->desc.format};
    uint64 end = cursor->meta.end.position;

    if (!cursor->has_number)
        take_number(cursor);
    cursor->portal = ActivePortal;

    /* Set first, so that a cancel during the wait still closes the sidecar's cursor. */
    cursor->open = true;
    cursor->connection_number = lsi_shared_connection_number();
    if (!lsi_execute(&request, &cursor->fetch, &cursor->result, &cursor->failure))
        return LSI_JOURNAL_FAILED;
    cursor->connection_number = lsi_shared_connection_number();
    account(cursor, 0);
    if (unlikely(cursor->result.ignored_origin_box))
        lsi_query_drop_origin_box(&cursor->query);

    /* Only the sidecar can test a polygon, so with one the whole tail is applied first. */
    LsiMark mark = cursor->result.mark;
    if (mark.position < end &&
        end - mark.position > (cursor->query.polygon != NULL ? 0 : LSI_MAX_TAIL))
        return catch_up(cursor) ? LSI_JOURNAL_TRIMMED : LSI_JOURNAL_FAILED;

    LsiJournalStatus status = lsi_journal_seek(&reader, &cursor->meta, mark, &cursor->failure);
    if (status != LSI_JOURNAL_OK || mark.position >= end)
        return status;
    return lsi_tail_load(&cursor->tail, &reader, end, &cursor->query, &cursor->failure);
}

static void open_query(LsiCursor *cursor, bool count) {
    LsiJournalStatus status = LSI_JOURNAL_TRIMMED;

    cursor->suspended = false;
    lsi_meta_copy(cursor->meta_buffer, &cursor->meta);
    if (!lsi_meta_usable(&cursor->meta, &cursor->failure)) {
        fail(cursor);
        return;
    }
    if (lsi_query_is_empty(&cursor->query)) {
        lsi_cursor_stop(cursor);
        return;
    }
    for (int attempt = 0; attempt < MAX_ATTEMPTS && status == LSI_JOURNAL_TRIMMED; attempt++) {
        lsi_tail_clear(&cursor->tail);
        status = open_with_tail(cursor, count);
    }
    if (status == LSI_JOURNAL_TRIMMED)
        lsi_fail(&cursor->failure, LSI_UNREACHABLE, "it keeps falling behind the journal");
    if (status != LSI_JOURNAL_OK)
        fail(cursor);
}

static void execute(LsiCursor *cursor, const LsiQuery *query, bool count) {
    Assert(BufferIsValid(cursor->meta_buffer) &&
           query->dimensions == cursor->desc.format.dimensions);
    cursor->query = *query;
    cursor->batch.count = 0;
    cursor->reorder = NULL;
    lsi_seen_clear(&cursor->seen);
    open_query(cursor, count);
}

/*
 * The index may have changed meanwhile, but only in rows that the snapshot cannot see. Entries from
 * before may still wait in the reorder, so the older count of vacuums stays.
 */
static void resume(LsiCursor *cursor) {
    uint64 vacuums = cursor->meta.vacuums;

    lsi_seen_begin_again(&cursor->seen);
    cursor->fetch.rows = grown(cursor->fetch.rows);
    open_query(cursor, false);
    cursor->meta.vacuums = vacuums;
}

void lsi_cursor_start(LsiCursor *cursor, const LsiQuery *query, uint32 columns) {
    LsiFetch *fetch = &cursor->fetch;
    bool reorders = query->gis.origin != 0; /* then an entry is passed on only after the next */

    /* To merge the tail, and to tell the odd entries. */
    if (query->ordered || (query->keeps_odd && !query->needs_recheck))
        columns |= LSI_COORDINATES;
    fetch->columns = cursor->desc.format.lanes > 0 ? columns : columns & ~LSI_PAYLOAD;
    if (query->limit > 0)
        fetch->rows = Min(query->limit + reorders, MAX_BATCH_ROWS);
    else if (query->ordered)
        fetch->rows = FIRST_NEAREST_ROWS;
    else
        fetch->rows = lsi_shared_connection_is_slow() ? MAX_BATCH_ROWS : FIRST_WINDOW_ROWS;
    fetch->ahead = query->limit == 0 && !query->ordered ? grown(fetch->rows) : 0;
    execute(cursor, query, false);
    if (reorders)
        cursor->reorder = lsi_reorder_begin(&cursor->desc, &cursor->query);
}

bool lsi_cursor_start_count(LsiCursor *cursor, const LsiQuery *query, uint64 *total) {
    cursor->fetch.columns = 0;
    cursor->fetch.rows = MAX_LISTED_COUNT;
    cursor->fetch.ahead = 0;
    execute(cursor, query, true);
    *total = cursor->result.total + cursor->tail.insert_count - cursor->tail.delete_count;
    return cursor->open;
}

static void fetch_next(LsiCursor *cursor) {
    LsiFetch *fetch = &cursor->fetch;
    uint64 pages_before = cursor->result.pages;

    Assert(cursor->has_number && holders[fetch->cursor] == cursor && !cursor->unread);
    CHECK_FOR_INTERRUPTS();
    fetch->rows = grown(fetch->rows);
    fetch->ahead = fetch->rows >= FIRST_WINDOW_ROWS ? grown(fetch->rows) : 0;
    if (lsi_fetch(cursor->connection_number, fetch, &cursor->result, &cursor->failure))
        account(cursor, pages_before);
    else
        fail(cursor);
}

static bool next_merged(LsiCursor *cursor) {
    const LsiResult *result = &cursor->result;

    if (!cursor->unread && cursor->open)
        fetch_next(cursor);
    else if (!cursor->unread && cursor->suspended)
        resume(cursor);
    if (!cursor->unread)
        return false;
    cursor->unread = false;
    cursor->batch = lsi_tail_matters(&cursor->tail) ? lsi_tail_merge(&cursor->tail, &cursor->query,
                                                                     &result->batch, result->last)
                                                    : result->batch;
    if (unlikely(cursor->seen.repeated > 0))
        lsi_seen_drop_repeats(&cursor->seen, &cursor->desc.format, &cursor->batch);
    if (!result->last && !lsi_seen_is_full(&cursor->seen))
        lsi_seen_add(&cursor->seen, &cursor->batch);
    return true;
}

static LsiCursor *side_cursor(LsiCursor *cursor) {
    if (cursor->side == NULL) {
        MemoryContext caller = MemoryContextSwitchTo(cursor->tail.context);
        LsiCursor *side = palloc0(sizeof(LsiCursor));

        lsi_cursor_init(side);
        cursor->side = side;
        MemoryContextSwitchTo(caller);
    }
    return cursor->side;
}

/* It may see a later version of the index, which differs only in rows that are not visible. */
static void run_side_query(LsiCursor *cursor, const LsiQuery *query) {
    LsiCursor *side = side_cursor(cursor);

    side->pages_read = side->round_trips = 0;
    lsi_cursor_attach(side, cursor->index);
    lsi_cursor_start(side, query, cursor->fetch.columns);
    for (bool wanted = true; wanted;) {
        bool ended = !next_merged(side);

        wanted =
            lsi_reorder_put_side(cursor->reorder, ended ? &(LsiBatch){0} : &side->batch, ended);
    }
    lsi_cursor_detach(side);
    cursor->pages_read += side->pages_read;
    cursor->round_trips += side->round_trips;
}

bool lsi_cursor_next(LsiCursor *cursor) {
    LsiReorder *reorder = cursor->reorder;
    LsiQuery side;

    if (likely(reorder == NULL))
        return next_merged(cursor);
    if (lsi_reorder_needs_input(reorder) && lsi_reorder_side_query(reorder, &side))
        run_side_query(cursor, &side);
    if (lsi_reorder_needs_input(reorder)) {
        if (!next_merged(cursor))
            return false;
        lsi_reorder_put(reorder, &cursor->batch, cursor->result.last);
    }
    cursor->batch = lsi_reorder_next(reorder);
    return true;
}

double lsi_cursor_distance(const LsiCursor *cursor, int entry) {
    return cursor->reorder != NULL ? lsi_reorder_distance(cursor->reorder, entry)
                                   : lsi_query_distance(&cursor->query, &cursor->batch, entry);
}

bool lsi_cursor_saw_vacuum(LsiCursor *cursor) {
    LsiMeta now;

    /* A stale index no longer counts its vacuums. */
    lsi_meta_copy(cursor->meta_buffer, &now);
    return now.vacuums != cursor->meta.vacuums || now.staleness != LSI_FRESH;
}
