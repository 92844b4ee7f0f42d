/*
 * REINDEX CONCURRENTLY swaps the names and the validity of two indexes in one commit, under no lock
 * that stops a reader. Until that commit's invalidations arrive, the caches can hold one index from
 * before it and load the other from after it. Only a single snapshot sees just one of them valid.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_index.h"
#include "commands/defrem.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "base/catalog.h"
#include "scan/indexlist.h"

/* The label that the old index's name gets in the swap. A number may follow. */
#define RETIRED_LABEL "ccold"

static bool is_valid(HeapTuple row) {
    return HeapTupleIsValid(row) && ((Form_pg_index)GETSTRUCT(row))->indisvalid;
}

static LsiValidIndex *describe(HeapTuple tuple) {
    Form_pg_index row = (Form_pg_index)GETSTRUCT(tuple);
    LsiValidIndex *index = palloc(sizeof(LsiValidIndex));

    index->id = row->indexrelid;
    index->primary_column =
        row->indisprimary && row->indnkeyatts == 1 ? row->indkey.values[0] : InvalidAttrNumber;
    return index;
}

List *lsi_cached_indexes(Relation table) {
    List *indexes = NIL;
    ListCell *cell;

    foreach (cell, RelationGetIndexList(table)) {
        HeapTuple row = SearchSysCache1(INDEXRELID, ObjectIdGetDatum(lfirst_oid(cell)));

        indexes = is_valid(row) ? lappend(indexes, describe(row)) : NIL;
        if (HeapTupleIsValid(row))
            ReleaseSysCache(row);
        if (indexes == NIL)
            break;
    }
    return indexes;
}

List *lsi_valid_indexes(Relation table, Snapshot snapshot) {
    List *rows = lsi_catalog_rows(IndexRelationId, IndexIndrelidIndexId, Anum_pg_index_indrelid,
                                  RelationGetRelid(table), snapshot);
    List *indexes = NIL;
    ListCell *cell;

    foreach (cell, rows)
        if (is_valid(lfirst(cell)))
            indexes = lappend(indexes, describe(lfirst(cell)));
    list_free_deep(rows);
    return indexes;
}

bool lsi_is_valid_index(Oid index, Snapshot snapshot) {
    return is_valid(lsi_index_row(index, snapshot));
}

static const char *name_of(Oid index, Snapshot snapshot) {
    HeapTuple row = lsi_class_row(index, snapshot);

    return HeapTupleIsValid(row) ? NameStr(((Form_pg_class)GETSTRUCT(row))->relname) : NULL;
}

/* Whether an index called old_name is what the swap makes of one called name, or is called that. */
static bool once_had_name(const char *old_name, const char *name) {
    const char *separator = strrchr(old_name, '_');

    return strcmp(old_name, name) == 0 ||
           (separator != NULL &&
            strncmp(separator + 1, RETIRED_LABEL, strlen(RETIRED_LABEL)) == 0 &&
            strcmp(old_name, makeObjectName(name, NULL, separator + 1)) == 0);
}

/* A statement turns an index's name into its OID without a lock, and may run long after that. */
Oid lsi_index_or_successor(Oid given, List *valid, Snapshot snapshot) {
    const char *old_name = name_of(given, snapshot);
    List *successors = NIL;
    ListCell *cell;

    if (old_name == NULL && ActiveSnapshotSet())
        old_name = name_of(given, GetActiveSnapshot());
    if (old_name == NULL || lsi_is_valid_index(given, snapshot))
        return given;
    foreach (cell, valid) {
        Oid index = ((LsiValidIndex *)lfirst(cell))->id;

        if (once_had_name(old_name, name_of(index, snapshot)))
            successors = lappend_oid(successors, index);
    }

    /* Long names are cut to make room for the label, so several can fit. */
    return list_length(successors) == 1 ? linitial_oid(successors) : given;
}

Oid lsi_table_of_dropped_index(Oid index) {
    HeapTuple row = ActiveSnapshotSet() ? lsi_index_row(index, GetActiveSnapshot()) : NULL;

    return HeapTupleIsValid(row) ? ((Form_pg_index)GETSTRUCT(row))->indrelid : InvalidOid;
}
