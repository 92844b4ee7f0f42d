/* Reads and writes the metapage, under its buffer lock. Every change is WAL-logged. */
#include "postgres.h"

#include "access/generic_xlog.h"
#include "access/xact.h"
#include "access/xlog.h"
#include "access/xloginsert.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "utils/inval.h"
#include "utils/rel.h"

#include "journal/meta.h"

#define META_MAGIC 0x4d49534c /* "LSIM" */
#define META_VERSION 1

Buffer lsi_read_block(Relation index, BlockNumber block) {
    if (!lsi_has_file(index))
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("cannot access unlogged index \"%s\" during recovery",
                       RelationGetRelationName(index)),
                errdetail("A standby has none of an unlogged table's rows."),
                errhint("Use the primary server, or run ALTER TABLE ... SET LOGGED there."));
    return ReadBufferExtended(index, MAIN_FORKNUM, block, RBM_ZERO_ON_ERROR, NULL);
}

LsiStaleness lsi_meta_staleness(Page page) {
    const LsiMeta *meta = lsi_meta_of(page);

    if (unlikely(meta->magic != META_MAGIC))
        return LSI_PAGE_DAMAGED;
    if (unlikely(meta->version != META_VERSION))
        return LSI_OTHER_FORMAT;
    if (unlikely(meta->trimmed > meta->end.position || meta->blocks == 0 ||
                 (meta->last_block != InvalidBlockNumber &&
                  (meta->last_block == LSI_META_BLOCK || meta->last_block >= meta->blocks))))
        return LSI_PAGE_DAMAGED;
    return meta->staleness == LSI_FRESH && meta->database != MyDatabaseId ? LSI_CLONED
                                                                          : meta->staleness;
}

void lsi_meta_create(Relation index, ForkNumber fork, const pg_uuid_t *build, uint64 entries,
                     LsiStaleness staleness) {
    Buffer buffer = ReadBufferExtended(index, fork, P_NEW, RBM_NORMAL, NULL);
    Page page = BufferGetPage(buffer);

    if (BufferGetBlockNumber(buffer) != LSI_META_BLOCK)
        elog(ERROR, "index \"%s\" already has pages", RelationGetRelationName(index));
    LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
    START_CRIT_SECTION();
    PageInit(page, BLCKSZ, 0);
    *lsi_meta_of(page) = (LsiMeta){.magic = META_MAGIC,
                                   .version = META_VERSION,
                                   .build = *build,
                                   .database = MyDatabaseId,
                                   .staleness = staleness,
                                   .blocks = 1,
                                   .last_block = InvalidBlockNumber,
                                   .entries = entries};
    ((PageHeader)page)->pd_lower = (char *)(lsi_meta_of(page) + 1) - page;
    MarkBufferDirty(buffer);
    if (fork == INIT_FORKNUM || RelationNeedsWAL(index))
        log_newpage_buffer(buffer, true);
    END_CRIT_SECTION();
    UnlockReleaseBuffer(buffer);
}

void lsi_meta_copy(Buffer buffer, LsiMeta *meta) {
    LockBuffer(buffer, BUFFER_LOCK_SHARE);
    *meta = *lsi_meta_of(BufferGetPage(buffer));
    meta->staleness = lsi_meta_staleness(BufferGetPage(buffer));
    LockBuffer(buffer, BUFFER_LOCK_UNLOCK);
}

void lsi_meta_read(Relation index, LsiMeta *meta) {
    Buffer buffer = lsi_read_block(index, LSI_META_BLOCK);

    lsi_meta_copy(buffer, meta);
    ReleaseBuffer(buffer);
}

void lsi_meta_read_flushed(Relation index, LsiMeta *meta) {
    Buffer buffer = lsi_read_block(index, LSI_META_BLOCK);

    lsi_meta_copy(buffer, meta);
    LockBuffer(buffer, BUFFER_LOCK_SHARE);

    XLogRecPtr last_change = BufferGetLSNAtomic(buffer);
    UnlockReleaseBuffer(buffer);
    if (meta->staleness == LSI_FRESH && RelationNeedsWAL(index) && !RecoveryInProgress())
        XLogFlush(last_change);
}

const char *lsi_explain_staleness(LsiStaleness staleness) {
    switch (staleness) {
    case LSI_BUILT_WITHOUT_SIDECAR:
        return "the sidecar was away when it was built";
    case LSI_RESET_BY_CRASH:
        return "its unlogged table was emptied by a crash";
    case LSI_VACUUMED_WITHOUT_SIDECAR:
        return "its table was vacuumed while the sidecar could not list its entries";
    case LSI_JOURNAL_FULL:
        return "its journal grew past lsi.journal_limit";
    case LSI_FAILED_VERIFICATION:
        return "lsi_verify found that it differs from its table";
    case LSI_JOURNAL_DAMAGED:
        return "its journal is damaged";
    case LSI_OTHER_HISTORY:
        return "the sidecar's files are from another history of this database";
    case LSI_CLONED:
        return "it was copied from another database";
    case LSI_OTHER_FORMAT:
        return "its metapage was written by a newer release";
    default:
        return "its metapage is damaged";
    }
}

bool lsi_meta_usable(const LsiMeta *meta, LsiFailure *failure) {
    if (unlikely(RecoveryInProgress()))
        return lsi_fail(failure, LSI_NEEDS_REBUILD, "a standby does not use learned indexes");
    return likely(meta->staleness == LSI_FRESH) ||
           lsi_fail(failure, LSI_NEEDS_REBUILD, "%s", lsi_explain_staleness(meta->staleness));
}

bool lsi_meta_change(Relation index, void (*change)(LsiMeta *meta, uint64 argument),
                     uint64 argument) {
    Buffer buffer = lsi_read_block(index, LSI_META_BLOCK);

    LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);

    bool fresh = lsi_meta_staleness(BufferGetPage(buffer)) == LSI_FRESH;
    if (fresh) {
        GenericXLogState *record = GenericXLogStart(index);

        change(lsi_meta_of(GenericXLogRegisterBuffer(record, buffer, 0)), argument);
        GenericXLogFinish(record);
    }
    UnlockReleaseBuffer(buffer);
    return fresh;
}

static void set_staleness(LsiMeta *meta, uint64 staleness) {
    meta->staleness = staleness;
}

bool lsi_set_stale(Relation index, LsiStaleness staleness) {
    if (!lsi_meta_change(index, set_staleness, staleness))
        return false;

    /* Cached plans that scan the index are made again. A parallel query may not ask for that. */
    if (!IsInParallelMode())
        CacheInvalidateRelcacheByRelid(index->rd_index->indrelid);
    return true;
}
