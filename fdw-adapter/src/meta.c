/* Reads and writes the metapage, under its buffer lock. Every change is WAL-logged. */
#include "postgres.h"

#include "access/generic_xlog.h"
#include "access/xlog.h"
#include "access/xloginsert.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "utils/inval.h"
#include "utils/rel.h"

#include "meta.h"

#define META_MAGIC 0x4d49534c /* "LSIM" */
#define META_VERSION 1

static LsiMeta *meta_of(Relation index, Page page) {
    LsiMeta *meta = (LsiMeta *)PageGetContents(page);

    if (unlikely(meta->magic != META_MAGIC))
        ereport(ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
                errmsg("the metapage of index \"%s\" is damaged", RelationGetRelationName(index)),
                errhint("Run REINDEX INDEX %s.", lsi_qualified_name(index)));
    if (unlikely(meta->version != META_VERSION))
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("index \"%s\" has format %u, and this release reads %d",
                       RelationGetRelationName(index), meta->version, META_VERSION),
                errhint("Install the release that wrote it, or run REINDEX INDEX %s.",
                        lsi_qualified_name(index)));
    return meta;
}

void lsi_meta_create(Relation index, ForkNumber fork, const pg_uuid_t *build,
                     LsiStaleness staleness) {
    Buffer buffer = ReadBufferExtended(index, fork, P_NEW, RBM_NORMAL, NULL);
    Page page = BufferGetPage(buffer);
    LsiMeta *meta = (LsiMeta *)PageGetContents(page);

    if (BufferGetBlockNumber(buffer) != LSI_META_BLOCK)
        elog(ERROR, "index \"%s\" already has pages", RelationGetRelationName(index));
    LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
    START_CRIT_SECTION();
    PageInit(page, BLCKSZ, 0);
    *meta = (LsiMeta){META_MAGIC, META_VERSION, *build, MyDatabaseId, staleness};
    ((PageHeader)page)->pd_lower = (char *)(meta + 1) - page;
    MarkBufferDirty(buffer);
    if (fork == INIT_FORKNUM || RelationNeedsWAL(index))
        log_newpage_buffer(buffer, true);
    END_CRIT_SECTION();
    UnlockReleaseBuffer(buffer);
}

void lsi_meta_copy(Relation index, Buffer buffer, LsiMeta *meta) {
    LockBuffer(buffer, BUFFER_LOCK_SHARE);
    *meta = *meta_of(index, BufferGetPage(buffer));
    LockBuffer(buffer, BUFFER_LOCK_UNLOCK);
}

void lsi_meta_read(Relation index, LsiMeta *meta) {
    Buffer buffer = ReadBuffer(index, LSI_META_BLOCK);

    lsi_meta_copy(index, buffer, meta);
    ReleaseBuffer(buffer);
}

static const char *explain_staleness(LsiStaleness staleness) {
    switch (staleness) {
    case LSI_BUILT_WITHOUT_SIDECAR:
        return "the sidecar was away when it was built";
    case LSI_RESET_BY_CRASH:
        return "its unlogged table was emptied by a crash";
    default:
        return "its table has changed since it was built";
    }
}

bool lsi_meta_usable(const LsiMeta *meta, LsiFailure *failure) {
    if (unlikely(RecoveryInProgress()))
        return lsi_fail(failure, LSI_NEEDS_REBUILD, "a standby does not use learned indexes");
    if (unlikely(meta->staleness != LSI_FRESH))
        return lsi_fail(failure, LSI_NEEDS_REBUILD, "%s", explain_staleness(meta->staleness));
    if (unlikely(meta->database != MyDatabaseId))
        return lsi_fail(failure, LSI_NEEDS_REBUILD, "it was copied from another database");
    return true;
}

void lsi_give_up(Relation index, LsiStaleness staleness) {
    Buffer buffer = ReadBuffer(index, LSI_META_BLOCK);

    LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);

    GenericXLogState *change = GenericXLogStart(index);
    LsiMeta *meta = meta_of(index, GenericXLogRegisterBuffer(change, buffer, 0));
    bool was_fresh = meta->staleness == LSI_FRESH;

    if (was_fresh)
        meta->staleness = staleness;
    meta->vacuums++;
    GenericXLogFinish(change);
    UnlockReleaseBuffer(buffer);

    /* Cached plans that scan the index are made again. */
    if (was_fresh)
        CacheInvalidateRelcacheByRelid(index->rd_index->indrelid);
}
