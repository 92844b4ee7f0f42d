/*
 * Builds an index: streams the table's entries to the sidecar, which trains and syncs its files,
 * and then records the build in the metapage. A build has its own connection, and closing that
 * cancels it. Without a sidecar the index is made in needs_rebuild, so that a restore succeeds.
 */
#include "postgres.h"

#include "access/reloptions.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "commands/defrem.h"
#include "commands/progress.h"
#include "miscadmin.h"
#include "optimizer/plancat.h"
#include "pgstat.h"
#include "utils/rel.h"
#include "utils/syscache.h"

#include "am.h"
#include "call.h"
#include "layout.h"
#include "meta.h"
#include "settings.h"

/* For pg_stat_progress_create_index. */
enum {
    PHASE_SCAN = PROGRESS_CREATEIDX_SUBPHASE_INITIALIZE + 1,
    PHASE_TRAIN
};

typedef struct Build {
    Relation index;
    LsiLayout layout;
    pg_uuid_t id;
    LsiLink link;
    LsiBatch batch;
    double entries;
    bool sidecar_away;
    LsiFailure failure;
} Build;

char *lsi_build_phase_name(int64 phase) {
    switch (phase) {
    case PROGRESS_CREATEIDX_SUBPHASE_INITIALIZE:
        return "initializing";
    case PHASE_SCAN:
        return "scanning table";
    case PHASE_TRAIN:
        return "training models";
    default:
        return NULL;
    }
}

/* The view's counts are those of the current phase, so each starts them anew. */
static void enter_phase(int phase, int64 entries) {
    const int columns[] = {PROGRESS_CREATEIDX_SUBPHASE, PROGRESS_CREATEIDX_TUPLES_TOTAL,
                           PROGRESS_CREATEIDX_TUPLES_DONE, PROGRESS_SCAN_BLOCKS_TOTAL,
                           PROGRESS_SCAN_BLOCKS_DONE};
    const int64 values[] = {phase, entries, 0, 0, 0};

    pgstat_progress_update_multi_param(lengthof(columns), columns, values);
}

static void make_build_id(pg_uuid_t *id) {
    if (!pg_strong_random(id, UUID_LEN))
        ereport(ERROR, errcode(ERRCODE_INTERNAL_ERROR), errmsg("could not generate a build id"));
}

static List *options_of(Relation index) {
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(RelationGetRelid(index)));
    bool none;

    if (!HeapTupleIsValid(tuple))
        elog(ERROR, "cache lookup failed for relation %u", RelationGetRelid(index));

    Datum stored = SysCacheGetAttr(RELOID, tuple, Anum_pg_class_reloptions, &none);
    List *options = none ? NIL : untransformRelOptions(stored);
    ReleaseSysCache(tuple);
    return options;
}

/* Sends the prepared request. A refusal is an error, and a lost sidecar is noted. */
static void call_sidecar(Build *build, int timeout_ms) {
    LsiReader reply;

    if (lsi_call_on(&build->link, timeout_ms, NULL, &reply, &build->failure))
        return;
    if (build->failure.kind == LSI_REFUSED)
        lsi_raise(&build->failure, build->index);
    build->sidecar_away = true;
}

static void begin_build(Build *build, Relation table) {
    char *kind = get_am_name(build->index->rd_rel->relam);
    List *options = options_of(build->index);
    FullTransactionId builder = GetTopFullTransactionId();
    BlockNumber pages;
    double rows, all_visible;
    ListCell *cell;

    estimate_rel_size(table, NULL, &pages, &rows, &all_visible);
    build->sidecar_away = !lsi_link_open(&build->link, &build->failure);
    if (build->sidecar_away)
        return;

    StringInfo frame = lsi_request(LSI_BUILD_BEGIN);
    lsi_put_bytes(frame, &build->id, UUID_LEN);
    lsi_put_u32(frame, MyDatabaseId);
    lsi_put_u32(frame, build->index->rd_rel->relfilenode);
    lsi_put_u32(frame, RelationUsesLocalBuffers(build->index));
    lsi_put_u64(frame, U64FromFullTransactionId(builder));
    lsi_put_string(frame, kind);
    lsi_put_u32(frame, build->layout.shape.dimensions);
    lsi_put_u32(frame, build->layout.shape.payload_bytes);
    lsi_put_u64(frame, (uint64)rows);
    lsi_put_u32(frame, list_length(options));
    foreach (cell, options) {
        lsi_put_string(frame, lfirst_node(DefElem, cell)->defname);
        lsi_put_string(frame, defGetString(lfirst_node(DefElem, cell)));
    }
    call_sidecar(build, lsi_timeout_ms);
}

static void send_rows(Build *build) {
    if (!build->sidecar_away) {
        lsi_put_batch(lsi_request(LSI_BUILD_ROWS), &build->layout.shape, &build->batch);
        call_sidecar(build, lsi_timeout_ms);
    }
    build->entries += build->batch.count;
    build->batch.count = 0;
}

static void add_row(Relation index, ItemPointer tid, Datum *values, bool *nulls, bool alive,
                    void *state) {
    Build *build = state;
    LsiEntry entry;

    lsi_form_entry(&build->layout, tid, values, nulls, &entry);
    lsi_batch_append(&build->batch, &build->layout.shape, &entry);
    if (build->batch.count == build->batch.stride) {
        send_rows(build);
        pgstat_progress_update_param(PROGRESS_CREATEIDX_TUPLES_DONE, (int64)build->entries);
    }
}

/* Returns the table's rows. It scans even without a sidecar, since the caller stores the count. */
static double stream_table(Build *build, Relation table, IndexInfo *info) {
    begin_build(build, table);
    enter_phase(PHASE_SCAN, 0);

    double rows =
        table_index_build_scan(table, build->index, info, true, true, add_row, build, NULL);
    enter_phase(PHASE_TRAIN, (int64)build->entries + build->batch.count);
    send_rows(build);
    if (!build->sidecar_away) {
        lsi_request(LSI_BUILD_END);
        call_sidecar(build, 0);
    }
    pgstat_progress_update_param(PROGRESS_CREATEIDX_TUPLES_DONE, (int64)build->entries);
    return rows;
}

IndexBuildResult *lsi_build(Relation table, Relation index, IndexInfo *info) {
    IndexBuildResult *result = palloc0(sizeof(IndexBuildResult));
    Build *build = palloc0(sizeof(Build));

    if (info->ii_ExclusionOps != NULL)
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("a learned index cannot enforce an exclusion constraint"),
                errdetail("Writes never wait for the sidecar."), errhint("Use GiST for it."));
    build->index = index;
    lsi_layout_of(index, &build->layout);
    make_build_id(&build->id);
    lsi_batch_allocate(&build->batch, &build->layout.shape,
                       lsi_batch_capacity(&build->layout.shape));

    PG_TRY();
    { result->heap_tuples = stream_table(build, table, info); }
    PG_FINALLY();
    { lsi_link_close(&build->link); }
    PG_END_TRY();

    lsi_meta_create(index, MAIN_FORKNUM, &build->id, build->entries,
                    build->sidecar_away ? LSI_BUILT_WITHOUT_SIDECAR : LSI_FRESH);
    if (build->sidecar_away)
        ereport(WARNING, errcode(ERRCODE_FDW_UNABLE_TO_ESTABLISH_CONNECTION),
                errmsg("the lsi sidecar is unreachable, so index \"%s\" needs a rebuild",
                       RelationGetRelationName(index)),
                errdetail("Cause: %s.", build->failure.reason),
                errhint("Start the sidecar with \"lsi serve\", and it rebuilds the index."));
    result->index_tuples = build->entries;
    pfree(build->batch.rows);
    pfree(build);
    return result;
}

void lsi_build_empty(Relation index) {
    pg_uuid_t none = {{0}};

    lsi_meta_create(index, INIT_FORKNUM, &none, 0, LSI_RESET_BY_CRASH);
}
