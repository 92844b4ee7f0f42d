/* The function under the view lsi_indexes. */
#include "postgres.h"

#include "access/relation.h"
#include "catalog/index.h"
#include "funcapi.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/rel.h"
#include "utils/tuplestore.h"

#include "indexcache.h"
#include "meta.h"
#include "verbs.h"

PG_FUNCTION_INFO_V1(lsi_index_status);

enum {
    STATE,
    ENTRIES,
    SIZE_BYTES,
    MODEL_BYTES,
    JOURNAL_ENTRIES,
    REASON,
    COLUMNS
};

static void describe(Relation index, Datum *values, bool *nulls) {
    LsiDescription description;
    LsiFailure failure;
    LsiMeta meta;
    bool ready = false;

    values[JOURNAL_ENTRIES] = Int64GetDatum(0);

    /* An unfinished or failed concurrent build may have no metapage. */
    if (!index->rd_index->indisready) {
        lsi_fail(&failure, LSI_NEEDS_REBUILD, "its concurrent build has not finished");
    } else {
        lsi_meta_read(index, &meta);
        ready = lsi_meta_usable(&meta, &failure) &&
                lsi_import_schema(&meta.build, &description, &failure);
    }

    nulls[REASON] = ready;
    nulls[ENTRIES] = nulls[SIZE_BYTES] = nulls[MODEL_BYTES] = !ready;
    if (!ready) {
        values[STATE] = CStringGetTextDatum(failure.kind == LSI_NEEDS_REBUILD ? "needs_rebuild"
                                                                              : "unreachable");
        values[REASON] = CStringGetTextDatum(failure.reason);
        return;
    }
    values[STATE] = CStringGetTextDatum("ready");
    values[ENTRIES] = Int64GetDatum(description.entries);
    values[SIZE_BYTES] =
        Int64GetDatum(description.size_bytes + (uint64)RelationGetNumberOfBlocks(index) * BLCKSZ);
    values[MODEL_BYTES] = Int64GetDatum(description.model_bytes);
}

/* Gives no row for what is gone, is no learned index, or is another session's temporary one. */
Datum lsi_index_status(PG_FUNCTION_ARGS) {
    ReturnSetInfo *result = (ReturnSetInfo *)fcinfo->resultinfo;
    Relation index = try_relation_open(PG_GETARG_OID(0), AccessShareLock);

    InitMaterializedSRF(fcinfo, 0);
    if (index == NULL)
        return (Datum)0;
    if (index->rd_rel->relkind == RELKIND_INDEX && lsi_is_learned(index->rd_rel->relam) &&
        !RELATION_IS_OTHER_TEMP(index)) {
        Datum values[COLUMNS] = {0};
        bool nulls[COLUMNS] = {0};

        describe(index, values, nulls);
        tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
    }

    /* Released at once: held without its table's lock, it could deadlock with DDL. */
    relation_close(index, AccessShareLock);
    return (Datum)0;
}
