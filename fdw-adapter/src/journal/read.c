/* Reads the journal, under a share lock on one page at a time. Every record's stamp is checked. */
#include "postgres.h"

#include "miscadmin.h"
#include "storage/bufmgr.h"

#include "journal/journal.h"
#include "journal/page.h"

static Buffer share_block(Relation index, BlockNumber block) {
    Buffer buffer = lsi_read_block(index, block);

    LockBuffer(buffer, BUFFER_LOCK_SHARE);
    return buffer;
}

static LsiJournalStatus refuse(LsiFailure *failure, const char *reason) {
    lsi_fail(failure, LSI_NEEDS_REBUILD, "%s", reason);
    return LSI_JOURNAL_FAILED;
}

/* Records the finding, since neither the planner nor upkeep's survey reads the whole journal. */
static LsiJournalStatus fail_as_stale(Relation index, LsiStaleness staleness, LsiFailure *failure) {
    lsi_set_stale(index, staleness);
    return refuse(failure, lsi_explain_staleness(staleness));
}

/* A record is not where it should be. That is in order only if it has been trimmed. */
static LsiJournalStatus missing(const LsiJournalReader *reader, LsiFailure *failure) {
    LsiMeta now;

    lsi_meta_read(reader->index, &now);
    return now.trimmed > reader->at.position
               ? LSI_JOURNAL_TRIMMED
               : fail_as_stale(reader->index, LSI_JOURNAL_DAMAGED, failure);
}

/* Walks back from the newest page, since the reader's position is nearly always close to it. */
static bool seek(LsiJournalReader *reader, const LsiMeta *meta) {
    uint64 position = reader->at.position, later = meta->end.position;

    for (reader->block = meta->last_block;
         reader->block != LSI_META_BLOCK && reader->block < meta->blocks;) {
        CHECK_FOR_INTERRUPTS();

        Buffer buffer = share_block(reader->index, reader->block);
        const LsiJournalPage *page = lsi_journal_page(BufferGetPage(buffer));
        int records = lsi_records_on(BufferGetPage(buffer), reader->format);
        uint64 first = page->before.position;

        /* Only the newest page can be empty, when a crash came right after it was begun. */
        bool sound = records >= 0 && first <= later && later - first <= records &&
                     (first < later || reader->block == meta->last_block) &&
                     page->previous != reader->block;
        bool found = sound && first <= position;
        if (found)
            reader->at.stamp = position == first
                                   ? page->before.stamp
                                   : page->words[(position - first - 1) * page->record_words];
        else
            reader->block = page->previous;
        UnlockReleaseBuffer(buffer);
        if (found || !sound)
            return found;
        later = first;
    }
    return false;
}

LsiJournalStatus lsi_journal_seek(LsiJournalReader *reader, const LsiMeta *meta, LsiMark mark,
                                  LsiFailure *failure) {
    LsiMeta now;

    reader->blocks = meta->blocks;
    reader->end = meta->end;
    if (mark.position < meta->trimmed)
        return refuse(failure, "the sidecar's files are older than its journal");
    if (mark.position > meta->end.position) {
        lsi_meta_read(reader->index, &now);
        meta = &now;
    }
    reader->at.position = mark.position;
    if (mark.position >= meta->end.position)
        reader->at = meta->end;
    else if (!seek(reader, meta))
        return missing(reader, failure);
    if (reader->at.position != mark.position || reader->at.stamp != mark.stamp)
        return fail_as_stale(reader->index, LSI_OTHER_HISTORY, failure);
    return LSI_JOURNAL_OK;
}

/* Appends records of the reader's page to the batch. False if they are not there, or are damaged.
 */
static bool read_page(LsiJournalReader *reader, Page raw, uint64 end, LsiBatch *batch) {
    const LsiEntryFormat *format = reader->format;
    const LsiJournalPage *page = lsi_journal_page(raw);
    int records = lsi_records_on(raw, format), words = lsi_record_words(format);
    uint64 record = reader->at.position - page->before.position;

    if (records <= 0 || record >= records)
        return false;
    for (; record < records && reader->at.position < end && batch->count < batch->stride;
         record++) {
        const uint64 *in = page->words + record * words;
        int at = batch->count++;

        if (in[0] != lsi_next_stamp(reader->at.stamp, in + 1, words - 1))
            return false;
        reader->at = (LsiMark){reader->at.position + 1, in[0]};
        batch->rows[at] = in[1];
        for (int axis = 0; axis < format->dimensions; axis++)
            memcpy(&batch->coordinates[axis * batch->stride + at], &in[2 + axis], sizeof(double));
        for (int lane = 0; lane < format->lanes; lane++)
            batch->payload[lane * batch->stride + at] = in[2 + format->dimensions + lane];
    }
    if (record == records)
        reader->block = page->next;
    return true;
}

LsiJournalStatus lsi_journal_read(LsiJournalReader *reader, uint64 end, LsiBatch *batch,
                                  LsiFailure *failure) {
    for (batch->count = 0; reader->at.position < end && batch->count < batch->stride;) {
        if (reader->block >= reader->blocks)
            return missing(reader, failure);

        Buffer buffer = share_block(reader->index, reader->block);
        bool whole = read_page(reader, BufferGetPage(buffer), end, batch);
        UnlockReleaseBuffer(buffer);
        if (!whole)
            return missing(reader, failure);
    }
    if (reader->at.position == reader->end.position && reader->at.stamp != reader->end.stamp)
        return fail_as_stale(reader->index, LSI_JOURNAL_DAMAGED, failure);
    return LSI_JOURNAL_OK;
}
