/*
 * Builds an index: streams the table's entries to the sidecar, which trains and syncs its files,
 * and then records the build in the metapage. A build has its own connection, and closing that
 * cancels it. Without a sidecar the index is made in needs_rebuild, so that a restore succeeds.
 */
#include "postgres.h"

#include "access/tableam.h"
#include "commands/defrem.h"
#include "commands/progress.h"
#include "miscadmin.h"
#include "optimizer/plancat.h"
#include "pgstat.h"
#include "utils/rel.h"

#include "am/am.h"
#include "am/options.h"
#include "base/settings.h"
#include "client/request.h"
#include "journal/meta.h"
#include "key/entry_desc.h"

/* For pg_stat_progress_create_index. */
enum {
    PHASE_SCAN = PROGRESS_CREATEIDX_SUBPHASE_INITIALIZE + 1,
    PHASE_TRAIN
};

typedef struct Build {
    Relation index;
    LsiEntryDesc desc;
    pg_uuid_t id;
    LsiConnection connection;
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

/* A refusal is an error, and a lost sidecar is noted. */
static void note_failure(Build *build) {
    if (build->failure.kind == LSI_REFUSED)
        lsi_raise(&build->failure, build->index);
    build->sidecar_away = true;
}

/* Sends the prepared request. */
static void send_request(Build *build, int timeout_ms) {
    LsiReply reply;

    if (!lsi_send_request_on(&build->connection, timeout_ms, NULL, &reply, &build->failure))
        note_failure(build);
}

static void begin_build(Build *build, Relation table) {
    LsiBuildRequest request = {.index_name = RelationGetRelationName(build->index),
                               .id = build->id,
                               .relfilenode = build->index->rd_rel->relfilenode,
                               .temporary = RelationUsesLocalBuffers(build->index),
                               .kind = get_am_name(build->index->rd_rel->relam),
                               .format = build->desc.format};
    BlockNumber pages;
    double all_visible;

    estimate_rel_size(table, NULL, &pages, &request.rows, &all_visible);
    if (!lsi_connection_open(&build->connection, &build->failure) ||
        !lsi_begin_with_options(&build->connection, &request, RelationGetRelid(build->index),
                                &build->failure))
        note_failure(build);
}

static void send_rows(Build *build) {
    if (!build->sidecar_away) {
        lsi_put_batch(lsi_begin_request(LSI_BUILD_ROWS), &build->desc.format, &build->batch);
        send_request(build, lsi_timeout_ms);
    }
    build->entries += build->batch.count;
    build->batch.count = 0;
}

static void add_row(Relation index, ItemPointer tid, Datum *values, bool *nulls, bool alive,
                    void *state) {
    Build *build = state;
    LsiEntry entry;

    lsi_form_entry(&build->desc, tid, values, nulls, &entry);
    lsi_batch_append(&build->batch, &build->desc.format, &entry);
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
        lsi_begin_request(LSI_BUILD_END);
        send_request(build, 0);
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
    lsi_describe_entries(index, &build->desc);
    lsi_make_build_id(&build->id);
    lsi_batch_allocate(&build->batch, &build->desc.format, lsi_batch_capacity(&build->desc.format));

    PG_TRY();
    { result->heap_tuples = stream_table(build, table, info); }
    PG_FINALLY();
    { lsi_connection_close(&build->connection); }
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
