/* An index's entries for a query, batch by batch, whether their rows are visible or not. */
#ifndef LSI_SCAN_CURSOR_H
#define LSI_SCAN_CURSOR_H

#include "utils/portal.h"

#include "client/verbs.h"
#include "journal/tail.h"
#include "key/entry_desc.h"
#include "key/reorder.h"
#include "scan/seen.h"

typedef struct LsiCursor {
    LsiEntryDesc desc;
    LsiQuery query;
    LsiBatch batch; /* the current one */
    uint64 pages_read;
    uint64 round_trips;

    /* With this set, a failure is stored and ends the query, and no error is raised. */
    bool ends_on_failure;
    bool failed;
    LsiFailure failure;

    Relation index;
    Buffer meta_buffer;
    LsiMeta meta; /* as it was when the query started */
    LsiTail tail;
    LsiReorder *reorder;    /* for an order on a PostGIS key */
    struct LsiCursor *side; /* for its side queries; made at the first need */

    StringInfoData reply;
    LsiFetch fetch;
    LsiResult result;
    bool has_number; /* fetch.cursor is ours */
    bool open;       /* the sidecar may hold the cursor */
    bool unread;     /* result has a batch that was not handed out yet */
    bool suspended;  /* it lost its number, and must start again to go on */
    Portal portal;   /* that opened it; only compared */
    LsiSeen seen;
    uint64 connection_number;
    MemoryContextCallback on_reset;
} LsiCursor;

/* Prepares a zeroed cursor that lives as long as the current memory context. */
extern void lsi_cursor_init(LsiCursor *cursor);

/* Between attach and detach the cursor holds a pin, and may run any number of queries. */
extern void lsi_cursor_attach(LsiCursor *cursor, Relation index);
extern void lsi_cursor_detach(LsiCursor *cursor);

/*
 * The caller's snapshot must have been taken before. With a PostGIS order, the current memory
 * context must last as long as the query.
 */
extern void lsi_cursor_start(LsiCursor *cursor, const LsiQuery *query, uint32 columns);

/*
 * Starts a query for row ids. If there are many, it returns true with their number, and reading
 * them is optional.
 */
extern bool lsi_cursor_start_count(LsiCursor *cursor, const LsiQuery *query, uint64 *total);

/* Ends the query before its last batch. */
extern void lsi_cursor_stop(LsiCursor *cursor);

/* Moves to the next batch, which may be empty; false at the end. */
extern bool lsi_cursor_next(LsiCursor *cursor);

/* Of an entry of the current batch, as the key's <-> gives it. The query must be ordered. */
extern double lsi_cursor_distance(const LsiCursor *cursor, int entry);

/* Whether the caller must test its conditions on the row of an entry of the current batch. */
static inline bool lsi_cursor_needs_recheck(const LsiCursor *cursor, int entry) {
    return cursor->query.needs_recheck ||
           (cursor->query.has_cube &&
            !lsi_query_cube_holds(&cursor->query, &cursor->batch, entry)) ||
           (cursor->query.keeps_odd && !isfinite(lsi_batch_coordinate(&cursor->batch, entry, 0) +
                                                 lsi_batch_coordinate(&cursor->batch, entry, 1)));
}

/* Whether a VACUUM may have freed row ids that this query returns. */
extern bool lsi_cursor_saw_vacuum(LsiCursor *cursor);

#endif
