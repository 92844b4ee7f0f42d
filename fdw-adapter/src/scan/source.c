/*
 * Resolves sources. The table is locked before its index, as everywhere. Taking a lock processes
 * the invalidations of concurrent DDL, such as the swap in REINDEX CONCURRENTLY, so a choice stands
 * only if no invalidation arrived while it was made.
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
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "base/failure.h"
#include "journal/indexcache.h"
#include "scan/indexlist.h"
#include "scan/rights.h"
#include "scan/source.h"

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

static bool is_index(Oid relation) {
    char relkind = get_rel_relkind(relation);

    return relkind == RELKIND_INDEX || relkind == RELKIND_PARTITIONED_INDEX;
}

/* Sets the id column, and returns those of the valid indexes that the given relation can mean. */
static List *choose(LsiSource *source, Relation table, List *valid, Oid given, Oid method) {
    List *candidates = NIL;
    ListCell *cell;

    source->id_column = InvalidAttrNumber;
    foreach (cell, valid) {
        const LsiValidIndex *index = lfirst(cell);

        if (index->primary_column > 0) {
            Oid type = getBaseType(
                TupleDescAttr(RelationGetDescr(table), index->primary_column - 1)->atttypid);

            if (type == INT2OID || type == INT4OID || type == INT8OID)
                source->id_column = index->primary_column;
        }
        if ((given == index->id || given == RelationGetRelid(table)) &&
            access_method_of(index->id) == method)
            candidates = lappend_oid(candidates, index->id);
    }
    list_free_deep(valid);
    return candidates;
}

/* Takes the caches' answer if it is one index, and otherwise reads the catalog in one snapshot. */
static List *find_candidates(LsiSource *source, Relation table, Oid given, Oid method) {
    List *candidates = choose(source, table, lsi_cached_indexes(table), given, method);

    if (likely(list_length(candidates) == 1))
        return candidates;

    Snapshot snapshot = RegisterSnapshot(GetCatalogSnapshot(IndexRelationId));
    List *valid = lsi_valid_indexes(table, snapshot);
    if (given != RelationGetRelid(table))
        given = lsi_index_or_successor(given, valid, snapshot);
    UnregisterSnapshot(snapshot);
    return choose(source, table, valid, given, method);
}

static void report_dropped(Oid given) {
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
            errmsg("relation with OID %u does not exist", given));
}

static const char *likely_key(Relation table) {
    for (int i = 0; i < RelationGetNumberOfAttributes(table); i++)
        if (TupleDescAttr(RelationGetDescr(table), i)->atttypid == POINTOID)
            return quote_identifier(NameStr(TupleDescAttr(RelationGetDescr(table), i)->attname));
    return "(point(x, y))";
}

static void report_unresolved(Relation table, Oid given, const char *kind, List *candidates) {
    StringInfoData names;
    ListCell *cell;

    if (get_rel_relkind(given) == '\0')
        report_dropped(given);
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

/* The relation itself, or an index's table. InvalidOid if it is gone. */
static Oid table_of(Oid given) {
    if (get_rel_relkind(given) != '\0' && !is_index(given))
        return given;

    Oid table = IndexGetRelation(given, true);
    return OidIsValid(table) ? table : lsi_table_of_dropped_index(given);
}

/* A source can be given by its number, which has passed no look-up of a name. */
static void check_schema_of(Oid relation) {
    Oid schema = get_rel_namespace(relation);

    if (!lsi_may_use_schema(schema, GetUserId()))
        aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_SCHEMA, get_namespace_name(schema));
}

static void check_table(Relation table, Oid given, const char *kind) {
    char relkind = table->rd_rel->relkind;

    if (relkind == RELKIND_RELATION && given == RelationGetRelid(table) &&
        find_inheritance_children(given, NoLock) != NIL)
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
}

/* One attempt. On success both relations are locked, and on false the catalogs have changed. */
static bool resolve(LsiSource *source, Oid given, const char *kind, uint64 generation) {
    Relation table = try_relation_open(table_of(given), AccessShareLock);

    if (table == NULL && generation == catalog_generation)
        report_dropped(given);
    if (table == NULL)
        return false;
    check_table(table, given, kind);

    List *candidates = find_candidates(source, table, given, get_am_oid(kind, false));
    if (list_length(candidates) == 1)
        LockRelationOid(linitial_oid(candidates), AccessShareLock);
    else if (generation == catalog_generation)
        report_unresolved(table, given, kind, candidates);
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
    check_schema_of(source->given == relation ? source->table_id : table_of(relation));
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
    return is_index(relation) && lsi_is_learned(access_method_of(relation));
}

void lsi_source_open_index(LsiSource *source, Oid index) {
    check_schema_of(index);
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
        Oid method = access_method_of(index);

        if (is_learned_index(index)) {
            if (resolve(source, index, get_am_name(method), generation))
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
