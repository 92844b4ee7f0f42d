/*
 * lsi_verify: has the sidecar check its files, then compares the index with its table in one
 * snapshot. Both sides are reduced to a sum of hashes, so memory does not grow with the table. It
 * takes the locks of a SELECT.
 */
#include "postgres.h"

#include "catalog/index.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "utils/guc.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "base/compat.h"
#include "journal/catchup.h"
#include "scan/rights.h"
#include "scan/scan.h"
#include "scan/source.h"

PG_FUNCTION_INFO_V1(lsi_verify);

typedef struct Digest {
    const LsiEntryDesc *desc;
    int64 rows;
    uint64 sum;
} Digest;

static void add_entry(Digest *digest, const LsiEntry *entry) {
    const LsiEntryFormat *format = &digest->desc->format;
    uint64 hash = hash_bytes_extended((const unsigned char *)entry->coordinates,
                                      format->dimensions * sizeof(double), entry->row);

    digest->sum +=
        hash_bytes_extended((const unsigned char *)entry->payload, format->payload_bytes, hash);
    digest->rows++;
}

static void add_row(Relation index, ItemPointer tid, Datum *values, bool *nulls, bool alive,
                    void *digest) {
    LsiEntry entry;

    lsi_form_entry(((Digest *)digest)->desc, tid, values, nulls, &entry);
    add_entry(digest, &entry);
}

/* The index's expressions are its owner's code, and run as the owner. */
static void digest_table(const LsiSource *source, Snapshot snapshot, Digest *digest) {
    Oid user;
    int security;

    GetUserIdAndSecContext(&user, &security);
    SetUserIdAndSecContext(source->table->rd_rel->relowner,
                           security | SECURITY_RESTRICTED_OPERATION);

    int settings = NewGUCNestLevel();
    lsi_use_search_path_of_builds();

    IndexInfo *info = BuildIndexInfo(source->index);
    info->ii_Concurrent = true; /* which means: go by the scan's snapshot */
    table_index_build_scan(source->table, source->index, info, true, false, add_row, digest,
                           table_beginscan_strat(source->table, snapshot, 0, NULL, true, true));
    AtEOXact_GUC(false, settings);
    SetUserIdAndSecContext(user, security);
}

static void digest_index(LsiScan *scan, Digest *digest) {
    const LsiEntryFormat *format = &digest->desc->format;
    const LsiBatch *batch = &scan->cursor.batch;
    LsiEntry entry;
    LsiQuery all;

    lsi_query_init(&all, format->dimensions);
    lsi_scan_start(scan, &all, LSI_VISIBLE_ENTRIES, LSI_COORDINATES | LSI_PAYLOAD);
    while (lsi_scan_next(scan)) {
        entry.row = batch->rows[scan->entry];
        for (int axis = 0; axis < format->dimensions; axis++)
            entry.coordinates[axis] = lsi_batch_coordinate(batch, scan->entry, axis);
        for (int lane = 0; lane < format->lanes; lane++)
            entry.payload[lane] = batch->payload[lane * batch->stride + scan->entry];
        add_entry(digest, &entry);
    }
}

static void check_files(Relation index) {
    LsiDescription description;
    LsiFailure failure;
    LsiMeta meta;

    lsi_meta_read(index, &meta);
    if (!lsi_describe_files(index, &meta, &description, &failure) ||
        !lsi_verify_files(&meta.build, &failure))
        lsi_raise(&failure, index);
}

Datum lsi_verify(PG_FUNCTION_ARGS) {
    Snapshot snapshot = GetActiveSnapshot();
    LsiSource source = {0};

    lsi_source_open_index(&source, PG_GETARG_OID(0));
    lsi_check_reads_all(source.table, source.index, "verify");
    lsi_check_snapshot(source.index, snapshot);
    check_files(source.index);

    LsiScan *scan = lsi_scan_create();
    Digest indexed = {&scan->cursor.desc}, stored = {&scan->cursor.desc};

    lsi_scan_attach(scan, source.table, source.index, snapshot, NULL);
    digest_index(scan, &indexed);
    lsi_scan_detach(scan);
    digest_table(&source, snapshot, &stored);
    if (indexed.rows != stored.rows || indexed.sum != stored.sum) {
        lsi_set_stale(source.index, LSI_FAILED_VERIFICATION);
        ereport(
            ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
            errmsg("index \"%s\" differs from its table", RelationGetRelationName(source.index)),
            errdetail("The index gives " INT64_FORMAT " rows and the table " INT64_FORMAT "%s.",
                      indexed.rows, stored.rows,
                      indexed.rows == stored.rows ? ", but not the same ones" : ""),
            errhint("It is now in needs_rebuild, and a running sidecar rebuilds it. If it is on "
                    "an expression, check that this is really immutable."));
    }
    lsi_source_close(&source);
    PG_RETURN_INT64(stored.rows);
}
