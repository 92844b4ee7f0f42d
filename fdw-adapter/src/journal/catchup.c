/*
 * Catch-up and checkpoints. The sidecar only gets records whose WAL is flushed: after a crash it
 * would otherwise hold row ids that the table hands out again. A heavyweight lock on the metapage
 * keeps backends from sending the same records at once; writers and scans do not take it.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "storage/lmgr.h"

#include "journal/catchup.h"
#include "journal/indexcache.h"
#include "journal/journal.h"

/* A restart of the sidecar, or a cancelled catch-up that it is still applying, costs one attempt.
 */
#define MAX_ATTEMPTS 5

static bool is_of_this_history(Relation index, const LsiMeta *meta, LsiMark mark,
                               LsiFailure *failure) {
    LsiEntryFormat format = lsi_index_cache(index)->desc.format;
    LsiJournalReader reader = {index, &format};

    /* A mark that was trimmed meanwhile is sound: the backend that trimmed it checked a later one.
     */
    return lsi_journal_seek(&reader, meta, mark, failure) != LSI_JOURNAL_FAILED;
}

bool lsi_describe_files(Relation index, const LsiMeta *meta, LsiDescription *description,
                        LsiFailure *failure) {
    return lsi_meta_usable(meta, failure) &&
           lsi_import_schema(&meta->build, description, failure) &&
           is_of_this_history(index, meta, description->mark, failure);
}

/* One attempt. LSI_JOURNAL_TRIMMED also stands for a sidecar that is not where it was. */
static LsiJournalStatus send_records(LsiJournalReader *reader, LsiBatch *batch, uint64 *applied,
                                     LsiFailure *failure) {
    LsiDescription copy;
    LsiMeta meta;

    lsi_meta_read_flushed(reader->index, &meta);
    if (!lsi_meta_usable(&meta, failure) || !lsi_import_schema(&meta.build, &copy, failure))
        return LSI_JOURNAL_FAILED;

    LsiJournalStatus status = lsi_journal_seek(reader, &meta, copy.mark, failure);
    while (status == LSI_JOURNAL_OK && reader->at.position < meta.end.position) {
        LsiChange change = {&meta.build, reader->format, batch, .from = reader->at};
        LsiMark reached;

        CHECK_FOR_INTERRUPTS();
        status = lsi_journal_read(reader, meta.end.position, batch, failure);
        if (status != LSI_JOURNAL_OK)
            break;
        change.stamp_after = reader->at.stamp;
        change.more = reader->at.position < meta.end.position;
        if (!lsi_apply(&change, &reached, failure))
            return LSI_JOURNAL_FAILED;
        if (reached.position != reader->at.position)
            return LSI_JOURNAL_TRIMMED;
    }
    if (status == LSI_JOURNAL_OK && applied != NULL)
        *applied += reader->at.position - copy.mark.position;
    return status;
}

bool lsi_catch_up(Relation index, uint64 *applied, LsiFailure *failure) {
    LsiEntryFormat format = lsi_index_cache(index)->desc.format;
    LsiJournalReader reader = {index, &format};
    LsiJournalStatus outcome = LSI_JOURNAL_TRIMMED;
    LsiBatch batch;

    lsi_batch_allocate(&batch, &format, lsi_batch_capacity(&format));
    LockPage(index, LSI_META_BLOCK, ExclusiveLock);
    for (int attempt = 0; attempt < MAX_ATTEMPTS && outcome == LSI_JOURNAL_TRIMMED; attempt++)
        outcome = send_records(&reader, &batch, applied, failure);
    UnlockPage(index, LSI_META_BLOCK, ExclusiveLock);
    pfree(batch.rows);
    if (outcome == LSI_JOURNAL_TRIMMED)
        return lsi_fail(failure, LSI_UNREACHABLE, "it keeps losing its place in the journal");
    return outcome == LSI_JOURNAL_OK;
}

bool lsi_checkpoint(Relation index, LsiFailure *failure) {
    LsiMark durable;
    LsiMeta meta;

    lsi_meta_read(index, &meta);
    if (!lsi_meta_usable(&meta, failure))
        return false;
    if (meta.trimmed == meta.end.position)
        return true;
    if (!lsi_make_durable(&meta.build, &durable, failure) ||
        !is_of_this_history(index, &meta, durable, failure))
        return false;
    lsi_journal_trim(index, durable.position);
    return true;
}
