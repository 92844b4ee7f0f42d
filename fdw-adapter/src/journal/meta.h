/* Block 0 of an index relation: which of the sidecar's builds this index is, and its state. */
#ifndef LSI_JOURNAL_META_H
#define LSI_JOURNAL_META_H

#include "access/xlog.h"
#include "common/relpath.h"
#include "storage/bufpage.h"
#include "storage/bufmgr.h"
#include "utils/rel.h"
#include "utils/uuid.h"

#include "base/entry.h"
#include "base/failure.h"

#define LSI_META_BLOCK 0

/* Why an index needs a rebuild. The values are stored. */
typedef enum LsiStaleness {
    LSI_FRESH = 0,
    LSI_BUILT_WITHOUT_SIDECAR = 1,
    LSI_RESET_BY_CRASH = 2,
    LSI_VACUUMED_WITHOUT_SIDECAR = 3,
    LSI_JOURNAL_FULL = 4,
    LSI_FAILED_VERIFICATION = 5,
    LSI_JOURNAL_DAMAGED = 6,
    LSI_OTHER_HISTORY = 7,

    /* These are found on reading, and not stored. */
    LSI_CLONED = 100,
    LSI_PAGE_DAMAGED,
    LSI_OTHER_FORMAT
} LsiStaleness;

/* Stored at the start of the page's contents. */
typedef struct LsiMeta {
    uint32 magic;
    uint32 version;
    pg_uuid_t build;
    Oid database; /* a clone of the database has the same build id, but its own history */
    uint32 staleness;
    uint64 vacuums; /* raised before VACUUM lets row ids be reused */

    uint64 trimmed;         /* the sidecar has made the records before this position durable */
    BlockNumber blocks;     /* in use; a crash can leave the relation longer */
    BlockNumber last_block; /* the journal's newest page, or InvalidBlockNumber */

    /* Last, and together, because every journal record changes them. */
    LsiMark end;
    uint64 entries;
} LsiMeta;

StaticAssertDecl(sizeof(LsiMeta) == 80 && offsetof(LsiMeta, end) == 56, "the metapage is stored");

/* A standby has no file for an unlogged index. */
static inline bool lsi_has_file(Relation index) {
    return likely(RelationIsPermanent(index)) || !RecoveryInProgress();
}

/*
 * Pins a page of the index. One that PostgreSQL finds invalid reads as zeros, with a warning, and
 * so leads to a rebuild. An error would stop the table's writes, and the survey that heals it.
 */
extern Buffer lsi_read_block(Relation index, BlockNumber block);

/* The stored struct, unchecked. */
static inline LsiMeta *lsi_meta_of(Page page) {
    return (LsiMeta *)PageGetContents(page);
}

extern LsiStaleness lsi_meta_staleness(Page page);

/* Writes the metapage of an empty fork. */
extern void lsi_meta_create(Relation index, ForkNumber fork, const pg_uuid_t *build, uint64 entries,
                            LsiStaleness staleness);

/* Copy the metapage out, from its pinned buffer or from the relation. A bad one reads as stale. */
extern void lsi_meta_copy(Buffer buffer, LsiMeta *meta);
extern void lsi_meta_read(Relation index, LsiMeta *meta);

/* As lsi_meta_read, and flushes the WAL of all the records that meta counts. */
extern void lsi_meta_read_flushed(Relation index, LsiMeta *meta);

/* Whether the sidecar's build still stands for the table, as far as the metapage tells. */
extern bool lsi_meta_usable(const LsiMeta *meta, LsiFailure *failure);

/* Makes one WAL-logged change under the page's lock, unless the index is stale. */
extern bool lsi_meta_change(Relation index, void (*change)(LsiMeta *meta, uint64 argument),
                            uint64 argument);

/* Puts the index in needs_rebuild. False if it was stale already. */
extern bool lsi_set_stale(Relation index, LsiStaleness staleness);

/* The cause in words, as a clause about the index. */
extern const char *lsi_explain_staleness(LsiStaleness staleness);

#endif
