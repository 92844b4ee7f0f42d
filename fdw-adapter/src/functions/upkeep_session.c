/*
 * Keeps other users' code out of upkeep's sessions. Upkeep must name the extension's schema to call
 * its routines, and the schema's owner can put another in its place between any two statements. So
 * each statement is checked after parse analysis, when its names have become OIDs and nothing of it
 * has run. That includes the new analysis of a prepared statement.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/dependency.h"
#include "catalog/pg_class.h"
#include "catalog/pg_proc.h"
#include "commands/extension.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "parser/analyze.h"
#include "tcop/tcopprot.h"
#include "utils/guc.h"
#include "utils/syscache.h"

#include "functions/upkeep_session.h"

#define UPKEEP_APPLICATION "lsi upkeep"

static post_parse_analyze_hook_type next_hook;

bool lsi_is_upkeep_session(void) {
    return application_name != NULL && strcmp(application_name, UPKEEP_APPLICATION) == 0;
}

static bool is_untrusted_routine(Oid routine, void *unused) {
    if (routine < FirstNormalObjectId)
        return false;

    Oid extension = getExtensionOfObject(ProcedureRelationId, routine);
    return !OidIsValid(extension) || extension != get_extension_oid("lsi", true);
}

/* A relation brings its owner's rules, triggers and defaults. */
static bool is_untrusted_relation(Oid relation) {
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(relation));

    if (!HeapTupleIsValid(tuple))
        return true;

    Oid owner = ((Form_pg_class)GETSTRUCT(tuple))->relowner;
    ReleaseSysCache(tuple);
    return relation >= FirstNormalObjectId && !superuser_arg(owner);
}

static bool uses_untrusted_object(Node *node, void *unused) {
    if (node == NULL)
        return false;
    if (IsA(node, RangeTblEntry)) {
        RangeTblEntry *entry = (RangeTblEntry *)node;

        return entry->rtekind == RTE_RELATION && is_untrusted_relation(entry->relid);
    }
    if (IsA(node, Query)) {
        Query *query = (Query *)node;

        if (query->utilityStmt != NULL && IsA(query->utilityStmt, CallStmt))
            return uses_untrusted_object((Node *)((CallStmt *)query->utilityStmt)->funcexpr, NULL);
        return query_tree_walker(query, uses_untrusted_object, NULL, QTW_EXAMINE_RTES_BEFORE);
    }
    return check_functions_in_node(node, is_untrusted_routine, NULL) ||
           expression_tree_walker(node, uses_untrusted_object, NULL);
}

/* Not the statements inside an index's functions, which a rebuild runs as the table's owner. */
static bool is_from_client(const ParseState *state) {
    return debug_query_string != NULL && state->p_sourcetext != NULL &&
           strcmp(state->p_sourcetext, debug_query_string) == 0;
}

static void check_statement(ParseState *state, Query *query, JumbleState *jumble) {
    if (lsi_is_upkeep_session() && is_from_client(state) &&
        uses_untrusted_object((Node *)query, NULL))
        ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
                errmsg("upkeep refuses a routine or table that is not the extension's own"),
                errdetail("Another object has taken the name that the statement uses."),
                errhint("Upkeep tries again. Check who has renamed the extension's schema."));
    if (next_hook != NULL)
        next_hook(state, query, jumble);
}

void lsi_guard_upkeep_sessions(void) {
    next_hook = post_parse_analyze_hook;
    post_parse_analyze_hook = check_statement;
}
