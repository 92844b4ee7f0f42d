/*
 * After TRUNCATE or a rewrite by ALTER TABLE, no earlier snapshot sees any of the table's rows. In
 * READ COMMITTED plain SQL never notices, as it locks its tables and then takes its snapshot.
 * Functions and foreign tables lock theirs later, so they take a new snapshot in that case. The
 * statement cannot have read the table by the old one: its lock would have held the rewrite off.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "base/catalog.h"
#include "scan/rewrite.h"

/* The quick test: a rewrite is one of the things that replace the table's catalog row. */
static bool altered_since(Relation table, Snapshot snapshot) {
    HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(RelationGetRelid(table)));

    if (!HeapTupleIsValid(row))
        elog(ERROR, "cache lookup failed for relation %u", RelationGetRelid(table));

    TransactionId writer = HeapTupleHeaderGetXmin(row->t_data);
    ReleaseSysCache(row);
    return XidInMVCCSnapshot(writer, snapshot) && !TransactionIdIsCurrentTransactionId(writer);
}

static bool had_same_storage(Relation table, Snapshot snapshot) {
    HeapTuple row = lsi_class_row(RelationGetRelid(table), snapshot);

    return HeapTupleIsValid(row) &&
           ((Form_pg_class)GETSTRUCT(row))->relfilenode == table->rd_rel->relfilenode;
}

Snapshot lsi_snapshot_after_rewrite(Relation table, Snapshot statement) {
    if (IsolationUsesXactSnapshot() || likely(!altered_since(table, statement)) ||
        had_same_storage(table, statement))
        return NULL;
    if (IsInParallelMode())
        ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
                errmsg("table \"%s\" was rewritten after this parallel query began",
                       RelationGetRelationName(table)),
                errhint("Run the statement again."));

    /* Registering makes a copy. The statement's own writes stay hidden from it. */
    Snapshot renewed = RegisterSnapshot(GetLatestSnapshot());
    renewed->curcid = statement->curcid;
    return renewed;
}
