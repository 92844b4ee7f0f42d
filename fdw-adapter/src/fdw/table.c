/*
 * Ties a foreign table to its index. The tie is by names, which survive a dump and REINDEX
 * CONCURRENTLY, so it is checked on every use.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/reloptions.h"
#include "access/table.h"
#include "catalog/namespace.h"
#include "catalog/pg_attribute.h"
#include "catalog/pg_foreign_table.h"
#include "commands/defrem.h"
#include "foreign/foreign.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/ruleutils.h"
#include "utils/snapmgr.h"

#include "base/failure.h"
#include "fdw/fdw.h"
#include "journal/indexcache.h"
#include "scan/indexlist.h"
#include "scan/rights.h"

PG_FUNCTION_INFO_V1(lsi_fdw_validator);

#define SCHEMA_OPTION "schema_name"
#define INDEX_OPTION "index_name"
#define COLUMN_OPTION "column_name"
#define IMPORT_HINT "Drop the foreign table, and run IMPORT FOREIGN SCHEMA again."

static const char *option_of(List *options, const char *name, const char *by_default) {
    ListCell *cell;

    foreach (cell, options)
        if (strcmp(lfirst_node(DefElem, cell)->defname, name) == 0)
            return defGetString(lfirst_node(DefElem, cell));
    return by_default;
}

static void check_options(List *options, Oid catalog) {
    ListCell *cell;

    foreach (cell, options) {
        const char *name = lfirst_node(DefElem, cell)->defname;

        if (catalog == ForeignTableRelationId
                ? strcmp(name, SCHEMA_OPTION) != 0 && strcmp(name, INDEX_OPTION) != 0
                : catalog != AttributeRelationId || strcmp(name, COLUMN_OPTION) != 0)
            ereport(ERROR, errcode(ERRCODE_FDW_INVALID_OPTION_NAME),
                    errmsg("invalid option \"%s\"", name),
                    errhint("A foreign table takes " SCHEMA_OPTION " and " INDEX_OPTION
                            ", a column takes " COLUMN_OPTION ", and nothing else has options."));
    }
}

Datum lsi_fdw_validator(PG_FUNCTION_ARGS) {
    List *options = untransformRelOptions(PG_GETARG_DATUM(0));

    check_options(options, PG_GETARG_OID(1));
    if (PG_GETARG_OID(1) == ForeignTableRelationId && !option_of(options, INDEX_OPTION, NULL))
        ereport(ERROR, errcode(ERRCODE_FDW_OPTION_NAME_NOT_FOUND),
                errmsg("a foreign table of lsi needs the option " INDEX_OPTION),
                errhint("Give it, or let IMPORT FOREIGN SCHEMA make the foreign tables."));
    PG_RETURN_VOID();
}

static AttrNumber like_column(Relation foreign_table, Form_pg_attribute column, Relation table) {
    if (column->attisdropped)
        return InvalidAttrNumber;

    List *options = GetForeignColumnOptions(RelationGetRelid(foreign_table), column->attnum);
    AttrNumber found = get_attnum(RelationGetRelid(table),
                                  option_of(options, COLUMN_OPTION, NameStr(column->attname)));
    return found > 0 &&
                   TupleDescAttr(RelationGetDescr(table), found - 1)->atttypid == column->atttypid
               ? found
               : InvalidAttrNumber;
}

/*
 * The options are a name, and looking one up takes USAGE on its schema. As with a view, it is
 * enough that the owner has it. The user's rights on the table are checked by the scan.
 */
static void check_schema(Relation foreign_table, Oid user, const char *schema) {
    Oid namespace = get_namespace_oid(schema, true);

    if (!lsi_may_use_schema(namespace, foreign_table->rd_rel->relowner) &&
        !lsi_may_use_schema(namespace, user))
        ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
                errmsg("permission denied for schema %s", schema),
                errdetail("Foreign table \"%s\" names an index in it.",
                          RelationGetRelationName(foreign_table)),
                errhint("Grant USAGE on the schema to the foreign table's owner."));
}

void lsi_foreign_open(Relation foreign_table, Oid user, LsiForeign *foreign) {
    List *options = GetForeignTable(RelationGetRelid(foreign_table))->options;
    const char *schema = option_of(options, SCHEMA_OPTION, "public");
    const char *index = option_of(options, INDEX_OPTION, "");
    TupleDesc columns = RelationGetDescr(foreign_table);

    check_schema(foreign_table, user, schema);
    memset(foreign, 0, sizeof(*foreign));
    if (!lsi_source_open_named(&foreign->source, schema, index))
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
                errmsg("foreign table \"%s\" reads learned index %s, which does not exist",
                       RelationGetRelationName(foreign_table),
                       quote_qualified_identifier(schema, index)),
                errhint("Create the index, or if it was renamed run ALTER FOREIGN TABLE %s OPTIONS "
                        "(SET " INDEX_OPTION " 'new name').",
                        lsi_qualified_name(foreign_table)));
    foreign->table_column = palloc(sizeof(AttrNumber) * columns->natts);
    for (int i = 0; i < columns->natts; i++)
        foreign->table_column[i] =
            like_column(foreign_table, TupleDescAttr(columns, i), foreign->source.table);
}

int lsi_foreign_index_column(const LsiForeign *foreign, AttrNumber column) {
    Relation index = foreign->source.index;
    int in_index = lsi_index_column_of(index, foreign->table_column[column - 1]);

    return lsi_can_return(&lsi_index_cache(index)->desc, in_index) ? in_index : -1;
}

void lsi_foreign_check_columns(Relation foreign_table, const LsiForeign *foreign, List *columns) {
    ListCell *cell;

    foreach (cell, columns) {
        Form_pg_attribute column =
            TupleDescAttr(RelationGetDescr(foreign_table), lfirst_int(cell) - 1);

        if (foreign->table_column[column->attnum - 1] == InvalidAttrNumber)
            ereport(ERROR, errcode(ERRCODE_FDW_COLUMN_NAME_NOT_FOUND),
                    errmsg("table \"%s\" has no column \"%s\" of type %s, as foreign table \"%s\" "
                           "expects",
                           RelationGetRelationName(foreign->source.table), NameStr(column->attname),
                           format_type_be(column->atttypid),
                           RelationGetRelationName(foreign_table)),
                    errhint(IMPORT_HINT));
    }
}

typedef struct Translation {
    TupleDesc columns;
    const AttrNumber *table_column;
    Index varno;
    bool incomplete;
} Translation;

static Node *foreign_var(AttrNumber table_column, Translation *to) {
    for (int i = 0; table_column > 0 && i < to->columns->natts; i++) {
        Form_pg_attribute column = TupleDescAttr(to->columns, i);

        if (to->table_column[i] == table_column)
            return (Node *)makeVar(to->varno, i + 1, column->atttypid, column->atttypmod,
                                   column->attcollation, 0);
    }
    to->incomplete = true;
    return NULL;
}

static Node *over_foreign_table(Node *node, Translation *to) {
    if (node != NULL && IsA(node, Var))
        return foreign_var(((Var *)node)->varattno, to);
    return expression_tree_mutator(node, over_foreign_table, to);
}

List *lsi_foreign_keys(Relation foreign_table, const LsiForeign *foreign, Index varno) {
    Relation index = foreign->source.index;
    List *expressions = RelationGetIndexExpressions(index);
    List *keys = NIL;
    int next_expression = 0;

    for (int i = 0; i < IndexRelationGetNumberOfKeyAttributes(index); i++) {
        Translation to = {RelationGetDescr(foreign_table), foreign->table_column, varno};
        AttrNumber column = index->rd_index->indkey.values[i];
        Node *key = column != InvalidAttrNumber
                        ? foreign_var(column, &to)
                        : over_foreign_table(list_nth(expressions, next_expression++), &to);

        keys = lappend(keys, to.incomplete ? NULL : key);
    }
    return keys;
}

void lsi_refuse_write(Relation foreign_table) {
    LsiForeign foreign;

    lsi_foreign_open(foreign_table, GetUserId(), &foreign);
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
            errmsg("foreign table \"%s\" is read-only", RelationGetRelationName(foreign_table)),
            errhint("Change or lock the rows in table %s instead.",
                    lsi_qualified_name(foreign.source.table)));
}

static char *create_statement(const char *schema, const char *index, Relation table,
                              const char *server) {
    StringInfoData sql;
    const char *separator = "";

    initStringInfo(&sql);
    appendStringInfo(&sql, "CREATE FOREIGN TABLE %s (", quote_identifier(index));
    for (int i = 0; i < RelationGetNumberOfAttributes(table); i++) {
        Form_pg_attribute column = TupleDescAttr(RelationGetDescr(table), i);

        if (column->attisdropped)
            continue;
        appendStringInfo(&sql, "%s%s %s", separator, quote_identifier(NameStr(column->attname)),
                         format_type_with_typemod(column->atttypid, column->atttypmod));
        if (column->attcollation != get_typcollation(column->atttypid))
            appendStringInfo(&sql, " COLLATE %s", generate_collation_name(column->attcollation));
        separator = ", ";
    }
    appendStringInfo(&sql, ") SERVER %s OPTIONS (" SCHEMA_OPTION " %s, " INDEX_OPTION " %s)",
                     quote_identifier(server), quote_literal_cstr(schema),
                     quote_literal_cstr(index));
    return sql.data;
}

static List *learned_indexes_in(Oid namespace) {
    Relation catalog = table_open(RelationRelationId, AccessShareLock);
    Snapshot snapshot = RegisterSnapshot(GetCatalogSnapshot(RelationRelationId));
    List *indexes = NIL;
    ScanKeyData in_schema;
    HeapTuple tuple;

    ScanKeyInit(&in_schema, Anum_pg_class_relnamespace, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(namespace));

    SysScanDesc scan = systable_beginscan(catalog, InvalidOid, false, snapshot, 1, &in_schema);
    while ((tuple = systable_getnext(scan)) != NULL) {
        Form_pg_class row = (Form_pg_class)GETSTRUCT(tuple);

        if ((row->relkind == RELKIND_INDEX || row->relkind == RELKIND_PARTITIONED_INDEX) &&
            lsi_is_learned(row->relam) && lsi_is_valid_index(row->oid, snapshot))
            indexes = lappend(indexes, pstrdup(NameStr(row->relname)));
    }
    systable_endscan(scan);
    UnregisterSnapshot(snapshot);
    table_close(catalog, AccessShareLock);
    return indexes;
}

/* The catalogs say all that is needed, so this works while the sidecar is away. */
List *lsi_import_foreign_schema(ImportForeignSchemaStmt *statement, Oid server) {
    const char *schema = statement->remote_schema;
    List *statements = NIL;
    ListCell *cell;

    check_options(statement->options, InvalidOid);
    if (strcmp(schema, statement->local_schema) == 0)
        ereport(ERROR, errcode(ERRCODE_DUPLICATE_TABLE),
                errmsg("the foreign tables are named after the indexes, so they cannot go into "
                       "schema \"%s\"",
                       schema),
                errhint("Import them into another schema."));
    foreach (cell, learned_indexes_in(LookupExplicitNamespace(schema, false))) {
        LsiSource source = {0};

        if (IsImportableForeignTable(lfirst(cell), statement) &&
            lsi_source_open_named(&source, schema, lfirst(cell))) {
            statements = lappend(statements, create_statement(schema, lfirst(cell), source.table,
                                                              statement->server_name));
            lsi_source_close(&source);
        }
    }
    return statements;
}
