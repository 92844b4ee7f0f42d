/* Block 0 of an index relation: which of the sidecar's builds this index is, and its state. */
#ifndef LSI_META_H
#define LSI_META_H

#include "common/relpath.h"
#include "storage/buf.h"
#include "utils/uuid.h"

#include "failure.h"

#define LSI_META_BLOCK 0

/* Why an index needs a rebuild. The values are stored. */
typedef enum LsiStaleness {
    LSI_FRESH = 0,
    LSI_BUILT_WITHOUT_SIDECAR = 1,
    LSI_RESET_BY_CRASH = 2,
    LSI_TABLE_CHANGED = 3
} LsiStaleness;

/* Stored at the start of the page's contents. */
typedef struct LsiMeta {
    uint32 magic;
    uint32 version;
    pg_uuid_t build;
    Oid database; /* a clone of the database has the same build id, but its own history */
    uint32 staleness;
    uint64 vacuums; /* raised before VACUUM lets row ids be reused */
} LsiMeta;

/* Writes the metapage of an empty fork. */
extern void lsi_meta_create(Relation index, ForkNumber fork, const pg_uuid_t *build,
                            LsiStaleness staleness);

/* Copies the metapage out of its pinned buffer, or from the relation. */
extern void lsi_meta_copy(Relation index, Buffer buffer, LsiMeta *meta);
extern void lsi_meta_read(Relation index, LsiMeta *meta);

/* Whether the sidecar's build still stands for the table, as far as PostgreSQL can tell. */
extern bool lsi_meta_usable(const LsiMeta *meta, LsiFailure *failure);

/* Puts the index in needs_rebuild. Open scans stop trusting the visibility map. */
extern void lsi_give_up(Relation index, LsiStaleness staleness);

#endif
