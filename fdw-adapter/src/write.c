/* Inserts and VACUUM. The sidecar does not hear of them, so they put the index in needs_rebuild. */
#include "postgres.h"

#include "am.h"
#include "meta.h"

bool lsi_insert(Relation index, Datum *values, bool *nulls, ItemPointer tid, Relation table,
                IndexUniqueCheck unique, bool unchanged, IndexInfo *info) {
    LsiMeta meta;

    lsi_meta_read(index, &meta);
    if (meta.staleness == LSI_FRESH)
        lsi_give_up(index, LSI_TABLE_CHANGED);
    return false;
}

IndexBulkDeleteResult *lsi_bulk_delete(IndexVacuumInfo *info, IndexBulkDeleteResult *stats,
                                       IndexBulkDeleteCallback is_dead, void *state) {
    lsi_give_up(info->index, LSI_TABLE_CHANGED);
    return stats;
}

IndexBulkDeleteResult *lsi_vacuum_cleanup(IndexVacuumInfo *info, IndexBulkDeleteResult *stats) {
    return stats;
}
