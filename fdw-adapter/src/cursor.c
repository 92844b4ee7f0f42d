/* Drives one of the sidecar's cursors. The metapage stays pinned, and is locked only to copy it. */
#include "postgres.h"

#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "utils/rel.h"

#include "cursor.h"
#include "indexcache.h"

/* A small first batch gets the backend going while the sidecar prepares the next. */
#define FIRST_WINDOW_ROWS 256
#define FIRST_NEAREST_ROWS 16
#define GROWTH 4
#define MAX_BATCH_ROWS 4096

/* Up to here, checking each row's page costs less than checking the whole visibility map. */
#define MAX_LISTED_COUNT 512

PG_FUNCTION_INFO_V1(lsi_pages_read);

static bool number_taken[LSI_MAX_CURSORS];
static uint64 session_pages_read;

Datum lsi_pages_read(PG_FUNCTION_ARGS) {
    PG_RETURN_INT64(session_pages_read);
}

static void take_number(LsiCursor *cursor) {
    bool *free_number = memchr(number_taken, false, sizeof(number_taken));

    if (free_number == NULL)
        ereport(
            ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
            errmsg("a session can have at most %d scans of learned indexes open", LSI_MAX_CURSORS),
            errhint("Close cursors that are no longer needed."));
    *free_number = true;
    cursor->portion.cursor = free_number - number_taken;
    cursor->has_number = true;
}

/* Also runs when an error frees the cursor's memory, so it must not fail. */
static void release(void *argument) {
    LsiCursor *cursor = argument;

    if (cursor->open)
        lsi_notify(cursor->connection, LSI_END_SCAN, cursor->portion.cursor);
    if (cursor->has_number)
        number_taken[cursor->portion.cursor] = false;
    cursor->open = cursor->has_number = cursor->unread = false;
}

void lsi_cursor_init(LsiCursor *cursor) {
    initStringInfo(&cursor->reply);
    cursor->portion.shape = &cursor->layout.shape;
    cursor->portion.buffer = &cursor->reply;
    cursor->on_reset = (MemoryContextCallback){.func = release, .arg = cursor};
    MemoryContextRegisterResetCallback(CurrentMemoryContext, &cursor->on_reset);
}

void lsi_cursor_attach(LsiCursor *cursor, Relation index) {
    cursor->index = index;
    cursor->layout = lsi_index_cache(index)->layout;
    cursor->meta_buffer = ReadBuffer(index, LSI_META_BLOCK);
}

void lsi_cursor_detach(LsiCursor *cursor) {
    release(cursor);
    ReleaseBuffer(cursor->meta_buffer);
    cursor->index = NULL;
}

static void account(LsiCursor *cursor, uint64 pages_before) {
    cursor->pages_read += cursor->result.pages - pages_before;
    session_pages_read += cursor->result.pages - pages_before;
    cursor->round_trips++;
    cursor->open = !cursor->result.last;
    cursor->unread = true;
}

static uint32 grown(uint32 rows) {
    return Min(MAX_BATCH_ROWS, GROWTH * rows);
}

static void execute(LsiCursor *cursor, const LsiQuery *query, bool count) {
    LsiAsk ask = {&cursor->meta.build, &cursor->query, count};
    LsiFailure failure;

    cursor->query = *query;
    cursor->batch.count = 0;
    lsi_meta_copy(cursor->index, cursor->meta_buffer, &cursor->meta);
    if (!lsi_meta_usable(&cursor->meta, &failure))
        lsi_raise(&failure, cursor->index);
    if (query->empty) {
        release(cursor);
        return;
    }
    if (!cursor->has_number)
        take_number(cursor);

    /* Set first, so that a cancel during the wait still closes the sidecar's cursor. */
    cursor->open = true;
    cursor->connection = lsi_connection();
    if (!lsi_execute(&ask, &cursor->portion, &cursor->result, &failure))
        lsi_raise(&failure, cursor->index);
    cursor->connection = lsi_connection();
    account(cursor, 0);
}

void lsi_cursor_start(LsiCursor *cursor, const LsiQuery *query, uint32 columns) {
    LsiPortion *portion = &cursor->portion;

    portion->columns = cursor->layout.shape.lanes > 0 ? columns : columns & ~LSI_PAYLOAD;
    if (query->limit > 0)
        portion->rows = Min(query->limit, MAX_BATCH_ROWS);
    else
        portion->rows = query->ordered ? FIRST_NEAREST_ROWS : FIRST_WINDOW_ROWS;
    portion->ahead = query->limit == 0 && !query->ordered ? grown(portion->rows) : 0;
    execute(cursor, query, false);
}

bool lsi_cursor_start_count(LsiCursor *cursor, const LsiQuery *query, uint64 *total) {
    cursor->portion.columns = 0;
    cursor->portion.rows = MAX_LISTED_COUNT;
    cursor->portion.ahead = 0;
    execute(cursor, query, true);
    *total = cursor->result.total;
    return cursor->open;
}

static void fetch(LsiCursor *cursor) {
    LsiPortion *portion = &cursor->portion;
    uint64 pages_before = cursor->result.pages;
    LsiFailure failure;

    CHECK_FOR_INTERRUPTS();
    portion->rows = grown(portion->rows);
    portion->ahead = portion->rows >= FIRST_WINDOW_ROWS ? grown(portion->rows) : 0;
    if (!lsi_fetch(cursor->connection, portion, &cursor->result, &failure))
        lsi_raise(&failure, cursor->index);
    account(cursor, pages_before);
}

bool lsi_cursor_next(LsiCursor *cursor) {
    if (!cursor->unread) {
        if (!cursor->open)
            return false;
        fetch(cursor);
    }
    cursor->unread = false;
    cursor->batch = cursor->result.batch;
    return true;
}

bool lsi_cursor_saw_vacuum(LsiCursor *cursor) {
    LsiMeta now;

    lsi_meta_copy(cursor->index, cursor->meta_buffer, &now);
    return now.vacuums != cursor->meta.vacuums;
}
