/*
 * Resolves sources. The table is locked before its index, as everywhere. Taking a lock can bring
 * news of concurrent DDL, such as the swap in REINDEX CONCURRENTLY, so a choice stands only if no
 * invalidation arrived while it was made.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/relation.h"
#include "access/table.h"
#include "catalog/index.h"
#include "catalog/namespace.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/syscache.h"

#include "failure.h"
#include "indexcache.h"
#include "source.h"

static uint64 catalog_generation = 1;

static void note_invalidation(Datum argument, Oid relation) {
    catalog_generation++;
}

void lsi_watch_catalogs(void) {
    CacheRegisterRelcacheCallback(note_invalidation, 0);
}

int lsi_index_column_of(Relation index, AttrNumber column) {
    for (int i = 0; column != InvalidAttrNumber && i < index->rd_index->indnatts; i++)
        if (index->rd_index->indkey.values[i] == column)
            return i;
    return -1;
}

static Oid access_method_of(Oid relation) {
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(relation));
    Oid method = InvalidOid;

    if (HeapTupleIsValid(tuple)) {
        method = ((Form_pg_class)GETSTRUCT(tuple))->relam;
        ReleaseSysCache(tuple);
    }
    return method;
}

/* Reads an index's catalog row without locking the index. False if it is gone or not valid. */
static bool read_valid_index(Oid index, bool *primary, AttrNumber *only_column) {
    HeapTuple tuple = SearchSysCache1(INDEXRELID, ObjectIdGetDatum(index));

    if (!HeapTupleIsValid(tuple))
        return false;

    Form_pg_index row = (Form_pg_index)GETSTRUCT(tuple);
    bool valid = row->indisvalid;
    *primary = row->indisprimary;
    *only_column = row->indnkeyatts == 1 ? row->indkey.values[0] : InvalidAttrNumber;
    ReleaseSysCache(tuple);
    return valid;
}

/* Sets the id column, and returns the valid indexes that the given relation can mean. */
static List *survey(LsiSource *source, Relation table, Oid given, Oid method) {
    List *candidates = NIL;
    ListCell *cell;

    source->id_column = InvalidAttrNumber;
    foreach (cell, RelationGetIndexList(table)) {
        Oid index = lfirst_oid(cell);
        AttrNumber column;
        bool primary;

        if (!read_valid_index(index, &primary, &column))
            continue;
        if (primary && column > 0) {
            Oid type = getBaseType(TupleDescAttr(RelationGetDescr(table), column - 1)->atttypid);

            if (type == INT2OID || type == INT4OID || type == INT8OID)
                source->id_column = column;
        }
        if ((given == index || given == RelationGetRelid(table)) &&
            access_method_of(index) == method)
            candidates = lappend_oid(candidates, index);
    }
    return candidates;
}

static const char *likely_key(Relation table) {
    for (int i = 0; i < RelationGetNumberOfAttributes(table); i++)
        if (TupleDescAttr(RelationGetDescr(table), i)->atttypid == POINTOID)
            return quote_identifier(NameStr(TupleDescAttr(RelationGetDescr(table), i)->attname));
    return "(point(x, y))";
}

static void complain(Relation table, Oid given, const char *kind, List *candidates) {
    StringInfoData names;
    ListCell *cell;

    if (given != RelationGetRelid(table) && access_method_of(given) == get_am_oid(kind, true))
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("index \"%s\" is not valid", get_rel_name(given)),
                errhint("Wait for its concurrent build to finish, or rebuild it with REINDEX."));
    if (given != RelationGetRelid(table))
        ereport(
            ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
            errmsg("\"%s\" is an index of kind %s, not %s", get_rel_name(given),
                   get_am_name(access_method_of(given)), kind),
            errhint(
                "Name an index of kind %s, or create one with CREATE INDEX ON %s USING %s (%s).",
                kind, lsi_qualified_name(table), kind, likely_key(table)));
    if (candidates == NIL)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
                errmsg("table \"%s\" has no %s index", RelationGetRelationName(table), kind),
                errhint("Create one with CREATE INDEX ON %s USING %s (%s).",
                        lsi_qualified_name(table), kind, likely_key(table)));

    initStringInfo(&names);
    foreach (cell, candidates)
        appendStringInfo(&names, "%s%s", names.len > 0 ? ", " : "",
                         quote_identifier(get_rel_name(lfirst_oid(cell))));
    ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_PARAMETER),
            errmsg("table \"%s\" has %d %s indexes", RelationGetRelationName(table),
                   list_length(candidates), kind),
            errhint("Choose one as the source, or query its foreign table: %s.", names.data));
}

static Relation open_table_of(Oid given, const char *kind) {
    char relkind = get_rel_relkind(given);
    bool is_index = relkind == RELKIND_INDEX || relkind == RELKIND_PARTITIONED_INDEX;
    Relation table =
        try_relation_open(is_index ? IndexGetRelation(given, true) : given, AccessShareLock);

    if (table == NULL)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
                errmsg("relation with OID %u does not exist", given));
    relkind = table->rd_rel->relkind;
    if (relkind == RELKIND_RELATION && !is_index && find_inheritance_children(given, NoLock) != NIL)
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("table \"%s\" has children by inheritance", RelationGetRelationName(table)),
                errhint("Query it in plain SQL, or name the index of one table."));
    if (relkind != RELKIND_RELATION && relkind != RELKIND_MATVIEW &&
        relkind != RELKIND_PARTITIONED_TABLE)
        ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
                errmsg("\"%s\" is neither a table nor an index", RelationGetRelationName(table)),
                errhint("Name an index of kind %s, or a table that has one.", kind));
    if (RELATION_IS_OTHER_TEMP(table))
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("cannot access temporary tables of other sessions"));
    return table;
}

/* One attempt. On success both relations are locked, and on false the catalogs have changed. */
static bool resolve(LsiSource *source, Oid given, const char *kind, uint64 generation) {
    Relation table = open_table_of(given, kind);
    List *candidates = survey(source, table, given, get_am_oid(kind, false));

    if (list_length(candidates) == 1)
        LockRelationOid(linitial_oid(candidates), AccessShareLock);
    else if (generation == catalog_generation)
        complain(table, given, kind, candidates);
    source->table_id = RelationGetRelid(table);
    table_close(table, NoLock);
    if (generation != catalog_generation)
        return false;
    source->index_id = linitial_oid(candidates);
    source->given = given;
    source->catalog_generation = generation;
    return true;
}

static void open_resolved(LsiSource *source) {
    source->table = table_open(source->table_id, NoLock);
    source->index = index_open(source->index_id, NoLock);
    if (!RelationIsScannable(source->table))
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("materialized view \"%s\" has not been populated",
                       RelationGetRelationName(source->table)),
                errhint("Use the REFRESH MATERIALIZED VIEW command."));
}

void lsi_source_open(LsiSource *source, Oid relation, const char *kind) {
    if (source->given == relation && source->catalog_generation == catalog_generation) {
        LockRelationOid(source->table_id, AccessShareLock);
        LockRelationOid(source->index_id, AccessShareLock);
    }
    while (source->given != relation || source->catalog_generation != catalog_generation) {
        CHECK_FOR_INTERRUPTS();
        source->catalog_generation = 0;
        resolve(source, relation, kind, catalog_generation);
    }
    open_resolved(source);
}

static bool is_learned_index(Oid relation) {
    char relkind = get_rel_relkind(relation);

    return (relkind == RELKIND_INDEX || relkind == RELKIND_PARTITIONED_INDEX) &&
           lsi_is_learned(access_method_of(relation));
}

void lsi_source_open_index(LsiSource *source, Oid index) {
    if (!is_learned_index(index))
        ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
                errmsg("%s is not a learned index",
                       DatumGetCString(DirectFunctionCall1(regclassout, ObjectIdGetDatum(index)))),
                errhint("The view lsi_indexes lists them."));
    if (get_rel_relkind(index) == RELKIND_PARTITIONED_INDEX)
        ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
                errmsg("index \"%s\" is partitioned", get_rel_name(index)),
                errhint("Name the index of each partition. The view lsi_indexes lists them."));
    lsi_source_open(source, index, get_am_name(access_method_of(index)));
}

bool lsi_source_open_named(LsiSource *source, const char *schema, const char *name) {
    for (;;) {
        uint64 generation = catalog_generation;
        Oid namespace = get_namespace_oid(schema, true);
        Oid index = get_relname_relid(name, namespace);

        if (is_learned_index(index)) {
            if (resolve(source, index, get_am_name(access_method_of(index)), generation))
                break;
        } else if (generation == catalog_generation) {
            return false;
        }
        CHECK_FOR_INTERRUPTS();
    }
    open_resolved(source);
    return true;
}

void lsi_source_close(LsiSource *source) {
    index_close(source->index, NoLock);
    table_close(source->table, NoLock);
}
