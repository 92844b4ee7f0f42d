/* What lsi_indexes shows, and what the sidecar's upkeep calls. */
#include "postgres.h"

#include "access/relation.h"
#include "access/xlog.h"
#include "catalog/index.h"
#include "funcapi.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/rel.h"
#include "utils/tuplestore.h"

#include "functions/upkeep.h"
#include "functions/upkeep_session.h"
#include "journal/catchup.h"
#include "journal/indexcache.h"

PG_FUNCTION_INFO_V1(lsi_index_status);
PG_FUNCTION_INFO_V1(lsi_catch_up_index);
PG_FUNCTION_INFO_V1(lsi_sidecar_id);
PG_FUNCTION_INFO_V1(lsi_sidecar_holds);

enum {
    STATE,
    ENTRIES,
    SIZE_BYTES,
    MODEL_BYTES,
    JOURNAL_ENTRIES,
    REASON,
    BUILD,
    PENDING,
    COLUMNS
};

typedef struct Status {
    Datum values[COLUMNS];
    bool nulls[COLUMNS];
} Status;

static void set(Status *status, int column, Datum value) {
    status->values[column] = value;
    status->nulls[column] = false;
}

static void describe(Relation index, Status *status) {
    uint64 own_bytes = lsi_has_file(index) ? (uint64)RelationGetNumberOfBlocks(index) * BLCKSZ : 0;
    LsiMeta *meta = palloc0(sizeof(LsiMeta));
    LsiDescription copy;
    LsiFailure failure;

    /* A concurrent build that has failed, or is still at work, has no metapage. */
    meta->staleness = LSI_PAGE_DAMAGED;
    if (own_bytes > 0)
        lsi_meta_read(index, meta);

    /* Measured anew, since a writer extends the relation before it counts the block. */
    if (meta->staleness == LSI_FRESH && !RecoveryInProgress() &&
        RelationGetNumberOfBlocks(index) < meta->blocks) {
        lsi_set_stale(index, LSI_JOURNAL_DAMAGED);
        meta->staleness = LSI_JOURNAL_DAMAGED;
    }
    if (meta->staleness != LSI_PAGE_DAMAGED && meta->staleness != LSI_OTHER_FORMAT)
        set(status, BUILD, UUIDPGetDatum(&meta->build));
    set(status, JOURNAL_ENTRIES,
        Int64GetDatum(meta->staleness == LSI_FRESH ? meta->end.position - meta->trimmed : 0));

    if (!index->rd_index->indisready) {
        set(status, STATE, CStringGetTextDatum("unfinished"));
        set(status, REASON, CStringGetTextDatum("a concurrent build or drop has not finished"));
    } else if (!lsi_describe_files(index, meta, &copy, &failure)) {
        set(status, STATE,
            CStringGetTextDatum(failure.kind == LSI_NEEDS_REBUILD ? "needs_rebuild"
                                                                  : "unreachable"));
        set(status, REASON, CStringGetTextDatum(failure.reason));
    } else {
        set(status, STATE, CStringGetTextDatum("ready"));
        set(status, ENTRIES, Int64GetDatum(meta->entries));
        set(status, SIZE_BYTES, Int64GetDatum(copy.size_bytes + own_bytes));
        set(status, MODEL_BYTES, Int64GetDatum(copy.model_bytes));
        set(status, PENDING,
            Int64GetDatum(meta->end.position - Min(meta->end.position, copy.mark.position)));
    }
}

static bool is_learned_index(Relation relation) {
    return relation->rd_rel->relkind == RELKIND_INDEX && lsi_is_learned(relation->rd_rel->relam);
}

/* An index that is gone, or is locked while wait is false, has the state "busy". */
Datum lsi_index_status(PG_FUNCTION_ARGS) {
    ReturnSetInfo *result = (ReturnSetInfo *)fcinfo->resultinfo;
    Oid id = PG_GETARG_OID(0);
    bool locked = PG_GETARG_BOOL(1) ? (LockRelationOid(id, AccessShareLock), true)
                                    : ConditionalLockRelationOid(id, AccessShareLock);
    Relation index = locked ? try_relation_open(id, NoLock) : NULL;
    Status status = {0};

    memset(status.nulls, true, sizeof(status.nulls));
    if (index == NULL)
        set(&status, STATE, CStringGetTextDatum("busy"));
    else if (RELATION_IS_OTHER_TEMP(index))
        set(&status, STATE, CStringGetTextDatum("temporary"));
    else if (is_learned_index(index))
        describe(index, &status);

    /* Released at once: held without its table's lock, it could deadlock with DDL. */
    if (index != NULL)
        relation_close(index, NoLock);
    if (locked)
        UnlockRelationOid(id, AccessShareLock);
    InitMaterializedSRF(fcinfo, 0);
    if (!status.nulls[STATE])
        tuplestore_putvalues(result->setResult, result->setDesc, status.values, status.nulls);
    return (Datum)0;
}

static bool lock_for_catch_up(Oid relation, bool wait) {
    if (!wait)
        return ConditionalLockRelationOid(relation, AccessShareLock);
    LockRelationOid(relation, AccessShareLock);
    return true;
}

/* Leaves the journal to a backend that is sending it already. */
static bool catch_up_unless_busy(Relation index, uint64 *applied, LsiFailure *failure) {
    if (!ConditionalLockPage(index, LSI_META_BLOCK, ExclusiveLock))
        return true;

    bool done = lsi_catch_up(index, applied, failure);
    UnlockPage(index, LSI_META_BLOCK, ExclusiveLock);
    return done;
}

/*
 * Upkeep has other indexes to serve and comes again, so it waits for no lock, and gets NULL for a
 * locked table or index. A lock timeout would put an error into the server's log at each poll.
 */
Datum lsi_catch_up_index(PG_FUNCTION_ARGS) {
    bool wait = !lsi_is_upkeep_session();
    Oid table = IndexGetRelation(PG_GETARG_OID(0), true);
    LsiFailure failure;
    uint64 applied = 0;

    lsi_require_upkeep_role();

    /* The concurrent forms of DDL wait for those who have the table locked. */
    if ((OidIsValid(table) && !lock_for_catch_up(table, wait)) ||
        !lock_for_catch_up(PG_GETARG_OID(0), wait))
        PG_RETURN_NULL();

    Relation index = try_relation_open(PG_GETARG_OID(0), NoLock);
    if (index == NULL)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
                errmsg("relation with OID %u does not exist", PG_GETARG_OID(0)),
                errhint("It may just have been dropped or rebuilt; see lsi_indexes."));
    if (!is_learned_index(index) || RELATION_IS_OTHER_TEMP(index) || !index->rd_index->indisready)
        ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
                errmsg("\"%s\" is not a learned index that this session can use",
                       RelationGetRelationName(index)),
                errhint("The view lsi_indexes lists them."));
    if (!(wait ? lsi_catch_up : catch_up_unless_busy)(index, &applied, &failure) ||
        (PG_GETARG_BOOL(1) && !lsi_checkpoint(index, &failure)))
        lsi_raise(&failure, index);
    relation_close(index, NoLock);
    PG_RETURN_INT64(applied);
}

Datum lsi_sidecar_id(PG_FUNCTION_ARGS) {
    pg_uuid_t *id = palloc(sizeof(pg_uuid_t));
    LsiFailure failure;

    lsi_require_upkeep_role();
    if (lsi_identify(id, &failure))
        PG_RETURN_UUID_P(id);
    if (failure.kind == LSI_UNREACHABLE && failure.other_release)
        lsi_raise_mismatch(&failure);
    PG_RETURN_NULL();
}

/* Whether the sidecar can open a build's files; NULL if it cannot be asked. */
Datum lsi_sidecar_holds(PG_FUNCTION_ARGS) {
    LsiDescription copy;
    LsiFailure failure;

    lsi_require_upkeep_role();
    if (lsi_import_schema(PG_GETARG_UUID_P(0), &copy, &failure))
        PG_RETURN_BOOL(true);
    if (failure.kind == LSI_NEEDS_REBUILD)
        PG_RETURN_BOOL(false);
    PG_RETURN_NULL();
}
