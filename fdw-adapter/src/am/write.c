/*
 * Inserts and VACUUM. An insert only appends to the journal. VACUUM lists the entries and journals
 * the dead ones; if it cannot list them, it sets the index stale and goes on.
 */
#include "postgres.h"

#include "commands/vacuum.h"
#include "storage/bufmgr.h"
#include "utils/memutils.h"
#include "utils/rel.h"

#include "am/am.h"
#include "am/truncation.h"
#include "base/compat.h"
#include "journal/catchup.h"
#include "journal/indexcache.h"
#include "scan/cursor.h"

/* So that a large VACUUM does not fill the journal. */
#define DELETES_PER_CHECKPOINT 500000

bool lsi_insert(Relation index, Datum *values, bool *nulls, ItemPointer tid, Relation table,
                IndexUniqueCheck unique, bool unchanged, IndexInfo *info) {
    const LsiEntryDesc *desc = &lsi_index_cache(index)->desc;
    LsiEntryFormat format = desc->format;
    LsiEntry entry;

    lsi_form_entry(desc, tid, values, nulls, &entry);
    lsi_journal_append(index, &format, &entry);
    return false;
}

/* A failure leaves the records in the journal, where they are safe. */
static void try_checkpoint(Relation index) {
    LsiFailure ignored;

    if (lsi_catch_up(index, NULL, &ignored))
        lsi_checkpoint(index, &ignored);
}

static void journal_dead_entries(LsiCursor *cursor, IndexBulkDeleteResult *stats,
                                 IndexBulkDeleteCallback is_dead, void *state) {
    const LsiBatch *batch = &cursor->batch;
    const LsiEntryFormat *format = &cursor->desc.format;
    LsiEntry dead = {0};
    LsiQuery all;

    lsi_query_init(&all, format->dimensions);
    lsi_cursor_start(cursor, &all, LSI_COORDINATES);
    while (lsi_cursor_next(cursor)) {
        lsi_vacuum_delay_point(false);
        for (int i = 0; i < batch->count; i++) {
            ItemPointerData tid;

            lsi_row_tid(batch->rows[i], &tid);
            if (!is_dead(&tid, state))
                continue;
            dead.row = batch->rows[i] | LSI_DELETED;
            for (int axis = 0; axis < format->dimensions; axis++)
                dead.coordinates[axis] = lsi_batch_coordinate(batch, i, axis);
            lsi_journal_append(cursor->index, format, &dead);
            if ((int64)++stats->tuples_removed % DELETES_PER_CHECKPOINT == 0)
                try_checkpoint(cursor->index);
        }
    }
}

static void count_vacuum(LsiMeta *meta, uint64 unused) {
    meta->vacuums++;
}

/* CREATE INDEX CONCURRENTLY calls this too, to learn what the index holds. */
IndexBulkDeleteResult *lsi_bulk_delete(IndexVacuumInfo *info, IndexBulkDeleteResult *stats,
                                       IndexBulkDeleteCallback is_dead, void *state) {
    stats = stats != NULL ? stats : palloc0(sizeof(IndexBulkDeleteResult));

    MemoryContext own =
        AllocSetContextCreate(CurrentMemoryContext, "lsi vacuum", ALLOCSET_DEFAULT_SIZES);
    MemoryContext caller = MemoryContextSwitchTo(own);
    LsiCursor *cursor = palloc0(sizeof(LsiCursor));

    lsi_cursor_init(cursor);
    cursor->ends_on_failure = true;
    MemoryContextSwitchTo(caller);
    lsi_cursor_attach(cursor, info->index);
    journal_dead_entries(cursor, stats, is_dead, state);
    lsi_cursor_detach(cursor);

    if (cursor->failed && lsi_set_stale(info->index, LSI_VACUUMED_WITHOUT_SIDECAR))
        ereport(WARNING, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("the entries of index \"%s\" could not be listed, so it needs a rebuild",
                       RelationGetRelationName(info->index)),
                errdetail("Cause: %s.", cursor->failure.reason),
                errhint("A running sidecar rebuilds it by itself."));

    /* Even if nothing was found: an interrupted VACUUM may have journaled these entries before. */
    lsi_meta_change(info->index, count_vacuum, 0);
    MemoryContextDelete(own);
    return stats;
}

IndexBulkDeleteResult *lsi_vacuum_cleanup(IndexVacuumInfo *info, IndexBulkDeleteResult *stats) {
    LsiMeta meta;

    if (info->analyze_only)
        return stats;
    lsi_meta_read(info->index, &meta);
    if (meta.staleness == LSI_FRESH && meta.trimmed != meta.end.position)
        try_checkpoint(info->index);
    if (lsi_vacuum_would_truncate(info->index, RelationGetNumberOfBlocks(info->index) - 1))
        lsi_journal_shrink(info->index);

    stats = stats != NULL ? stats : palloc0(sizeof(IndexBulkDeleteResult));
    stats->num_pages = RelationGetNumberOfBlocks(info->index);
    stats->num_index_tuples = meta.entries;
    stats->estimated_count = meta.staleness != LSI_FRESH;
    return stats;
}
