/*
 * Writes the journal. A writer holds the metapage's exclusive lock throughout, which orders the
 * records and makes it the only one to extend the relation; then it locks the newest page, and then
 * the one after it.
 */
#include "postgres.h"

#include "access/generic_xlog.h"
#include "access/xact.h"
#include "access/xloginsert.h"
#include "catalog/storage.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "utils/rel.h"

#include "base/settings.h"
#include "journal/journal.h"
#include "journal/page.h"

#define MAX_RECORD_WORDS (2 + LSI_MAX_DIMENSIONS + LSI_MAX_LANES)

static Buffer lock_block(Relation index, BlockNumber block) {
    Buffer buffer = lsi_read_block(index, block);

    LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
    return buffer;
}

/* The oldest page, locked, if all its records are trimmed. */
static Buffer lock_reusable(Relation index, const LsiEntryFormat *format, const LsiMeta *meta,
                            Buffer last) {
    BlockNumber oldest = lsi_journal_page(BufferGetPage(last))->next;

    if (oldest == meta->last_block || oldest == LSI_META_BLOCK || oldest >= meta->blocks)
        return InvalidBuffer;

    Buffer buffer = lock_block(index, oldest);
    Page page = BufferGetPage(buffer);
    int records = lsi_records_on(page, format);
    if (records >= 0 && lsi_journal_page(page)->before.position + records <= meta->trimmed)
        return buffer;
    UnlockReleaseBuffer(buffer);
    return InvalidBuffer;
}

/* Begins the page after last, which it releases and which may be invalid. Returns it locked. */
static Buffer begin_page(Relation index, const LsiEntryFormat *format, Buffer meta_buffer,
                         Buffer last) {
    GenericXLogState *record = GenericXLogStart(index);
    LsiMeta *meta = lsi_meta_of(GenericXLogRegisterBuffer(record, meta_buffer, 0));
    Buffer buffer = BufferIsValid(last) ? lock_reusable(index, format, meta, last) : InvalidBuffer;
    BlockNumber next;

    if (BufferIsValid(buffer)) {
        next = lsi_journal_page(BufferGetPage(buffer))->next;
    } else {
        buffer = lock_block(index,
                            meta->blocks < RelationGetNumberOfBlocks(index) ? meta->blocks : P_NEW);
        next = BufferGetBlockNumber(buffer);
        meta->blocks = next + 1;
        if (BufferIsValid(last)) {
            LsiJournalPage *before = lsi_journal_page(GenericXLogRegisterBuffer(record, last, 0));

            next = before->next;
            before->next = BufferGetBlockNumber(buffer);
        }
    }

    Page page = GenericXLogRegisterBuffer(record, buffer, GENERIC_XLOG_FULL_IMAGE);
    PageInit(page, BLCKSZ, 0);
    *lsi_journal_page(page) = (LsiJournalPage){LSI_JOURNAL_MAGIC, lsi_record_words(format),
                                               meta->last_block, next, meta->end};
    ((PageHeader)page)->pd_lower = (char *)lsi_journal_page(page)->words - page;
    meta->last_block = BufferGetBlockNumber(buffer);
    GenericXLogFinish(record);
    if (BufferIsValid(last))
        UnlockReleaseBuffer(last);
    return buffer;
}

/* One fragment of a generic WAL record: offset, length, bytes. */
static char *put_fragment(char *out, Page page, const void *changed, OffsetNumber length) {
    OffsetNumber header[2] = {(const char *)changed - page, length};

    memcpy(out, header, sizeof(header));
    memcpy(out + sizeof(header), changed, length);
    return out + sizeof(header) + length;
}

/*
 * Writes the generic WAL record by hand. GenericXLogFinish would copy and compare both pages to
 * find these few bytes, which costs more than all the rest of an insert.
 */
static void log_append(Buffer meta_buffer, Buffer buffer, const char *added, int length) {
    Page meta_page = BufferGetPage(meta_buffer), page = BufferGetPage(buffer);
    char of_meta[64], of_page[64 + MAX_RECORD_WORDS * sizeof(uint64)];
    char *meta_end = put_fragment(of_meta, meta_page, &lsi_meta_of(meta_page)->end,
                                  sizeof(LsiMeta) - offsetof(LsiMeta, end));
    char *page_end =
        put_fragment(of_page, page, &((PageHeader)page)->pd_lower, sizeof(LocationIndex));

    page_end = put_fragment(page_end, page, added, length);
    Assert(meta_end <= of_meta + sizeof(of_meta) && page_end <= of_page + sizeof(of_page));
    XLogBeginInsert();
    XLogRegisterBuffer(0, meta_buffer, REGBUF_STANDARD);
    XLogRegisterBufData(0, of_meta, meta_end - of_meta);
    XLogRegisterBuffer(1, buffer, REGBUF_STANDARD);
    XLogRegisterBufData(1, of_page, page_end - of_page);

    XLogRecPtr lsn = XLogInsert(RM_GENERIC_ID, 0);
    PageSetLSN(meta_page, lsn);
    PageSetLSN(page, lsn);
}

static bool ends_at(Page page, const LsiEntryFormat *format, uint64 position) {
    int records = lsi_records_on(page, format);

    return records >= 0 && lsi_journal_page(page)->before.position + records == position;
}

/* Returns false if the newest page is damaged. */
static bool add_record(Relation index, const LsiEntryFormat *format, Buffer meta_buffer,
                       const LsiEntry *entry) {
    LsiMeta *meta = lsi_meta_of(BufferGetPage(meta_buffer));
    int bytes = lsi_record_words(format) * sizeof(uint64);
    uint64 words[MAX_RECORD_WORDS];

    words[1] = entry->row;
    memcpy(words + 2, entry->coordinates, format->dimensions * sizeof(double));
    memcpy(words + 2 + format->dimensions, entry->payload, format->lanes * sizeof(uint64));
    words[0] = lsi_next_stamp(meta->end.stamp, words + 1, lsi_record_words(format) - 1);

    Buffer buffer = meta->last_block == InvalidBlockNumber ? InvalidBuffer
                                                           : lock_block(index, meta->last_block);
    if (BufferIsValid(buffer) && !ends_at(BufferGetPage(buffer), format, meta->end.position)) {
        UnlockReleaseBuffer(buffer);
        return false;
    }
    if (!BufferIsValid(buffer) || ((PageHeader)BufferGetPage(buffer))->pd_lower + bytes > BLCKSZ)
        buffer = begin_page(index, format, meta_buffer, buffer);

    PageHeader page = (PageHeader)BufferGetPage(buffer);
    char *added = (char *)page + page->pd_lower;
    Assert(page->pd_lower + bytes <= BLCKSZ && BufferGetBlockNumber(buffer) == meta->last_block);
    Assert(meta->trimmed <= meta->end.position);
    START_CRIT_SECTION();
    memcpy(added, words, bytes);
    page->pd_lower += bytes;
    meta->end = (LsiMark){meta->end.position + 1, words[0]};
    meta->entries += entry->row & LSI_DELETED ? -1 : 1;
    MarkBufferDirty(meta_buffer);
    MarkBufferDirty(buffer);
    if (RelationNeedsWAL(index))
        log_append(meta_buffer, buffer, added, bytes);
    END_CRIT_SECTION();
    UnlockReleaseBuffer(buffer);
    return true;
}

void lsi_journal_append(Relation index, const LsiEntryFormat *format, const LsiEntry *entry) {
    Assert(!RecoveryInProgress());

    Buffer meta_buffer = lock_block(index, LSI_META_BLOCK);
    const LsiMeta *meta = lsi_meta_of(BufferGetPage(meta_buffer));
    bool fresh = lsi_meta_staleness(BufferGetPage(meta_buffer)) == LSI_FRESH;
    bool full = (meta->end.position - meta->trimmed) * lsi_record_words(format) * sizeof(uint64) >=
                (uint64)lsi_journal_limit_kb * 1024;
    bool damaged = fresh && !full && !add_record(index, format, meta_buffer, entry);

    UnlockReleaseBuffer(meta_buffer);
    if (damaged)
        lsi_set_stale(index, LSI_JOURNAL_DAMAGED);
    if (fresh && full && lsi_set_stale(index, LSI_JOURNAL_FULL))
        ereport(WARNING, errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
                errmsg("the journal of index \"%s\" is full, so the index needs a rebuild",
                       RelationGetRelationName(index)),
                errdetail("The write goes on, and queries do without the index."),
                errhint("A running sidecar rebuilds it. To avoid this, keep the sidecar running or "
                        "raise lsi.journal_limit."));
}

static void raise_trimmed(LsiMeta *meta, uint64 position) {
    meta->trimmed = Max(meta->trimmed, Min(position, meta->end.position));
}

void lsi_journal_trim(Relation index, uint64 position) {
    lsi_meta_change(index, raise_trimmed, position);
}

static void forget_pages(LsiMeta *meta, uint64 unused) {
    meta->blocks = 1;
    meta->last_block = InvalidBlockNumber;
}

void lsi_journal_shrink(Relation index) {
    LsiMeta meta;

    lsi_meta_read(index, &meta);
    if (meta.trimmed != meta.end.position || IsInParallelMode() ||
        !ConditionalLockRelation(index, AccessExclusiveLock))
        return;
    lsi_meta_read(index, &meta);
    if (meta.trimmed == meta.end.position && lsi_meta_change(index, forget_pages, 0))
        RelationTruncate(index, 1);

    /* As in VACUUM's truncation: the others have been told at once, and not at commit. */
    UnlockRelation(index, AccessExclusiveLock);
}
