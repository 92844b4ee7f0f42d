/*
 * Lets the role lsi_sidecar rebuild learned indexes that it does not own. These are procedures,
 * because the concurrent forms of DDL commit, which a function cannot.
 */
#include "postgres.h"

#include "access/relation.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/index.h"
#include "catalog/namespace.h"
#include "catalog/pg_namespace.h"
#include "commands/defrem.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "storage/lmgr.h"
#include "tcop/utility.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/portal.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "functions/upkeep.h"
#include "journal/indexcache.h"

#define UPKEEP_ROLE "lsi_sidecar"

PG_FUNCTION_INFO_V1(lsi_check_upkeep_role);
PG_FUNCTION_INFO_V1(lsi_rebuild);
PG_FUNCTION_INFO_V1(lsi_drop_leftover);

/* Who the session is, while it acts as an index's owner. */
static Oid own_user = InvalidOid;
static int own_context;

void lsi_require_upkeep_role(void) {
    Oid role = get_role_oid(UPKEEP_ROLE, true);

    if (!superuser() && !(OidIsValid(role) && has_privs_of_role(GetUserId(), role)))
        ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
                errmsg("permission denied for the upkeep of learned indexes"),
                errhint("Connect as %s or as a superuser.", UPKEEP_ROLE));
}

Datum lsi_check_upkeep_role(PG_FUNCTION_ARGS) {
    lsi_require_upkeep_role();
    PG_RETURN_VOID();
}

/*
 * Starts a transaction in which the caller has done nothing. A deferred trigger or a held cursor
 * of the caller's would otherwise run at the next commit, as the index's owner.
 */
static void begin_own_transaction(FunctionCallInfo fcinfo, const char *name) {
    bool top_level = fcinfo->context != NULL && IsA(fcinfo->context, CallContext) &&
                     !castNode(CallContext, fcinfo->context)->atomic &&
                     !SPI_inside_nonatomic_context();

    lsi_require_upkeep_role();
    PreventCommandDuringRecovery(name);
    PreventInTransactionBlock(top_level, name);
    ForgetPortalSnapshots();
    CommitTransactionCommand();
    StartTransactionCommand();
    PushActiveSnapshot(GetTransactionSnapshot());
    MemoryContextSwitchTo(PortalContext);
}

/* Takes the locks of concurrent DDL, the table's first. */
static Relation open_learned_index(Oid id) {
    Oid table = IndexGetRelation(id, true);
    Relation index = NULL;

    /* Looked at before the table is locked too, so that the role cannot lock just any table. */
    if (OidIsValid(table) && (index = try_relation_open(id, AccessShareLock)) != NULL) {
        bool ours = index->rd_rel->relkind == RELKIND_INDEX &&
                    index->rd_rel->relpersistence != RELPERSISTENCE_TEMP &&
                    lsi_is_learned(index->rd_rel->relam);

        relation_close(index, AccessShareLock);
        index = NULL;
        if (ours) {
            LockRelationOid(table, ShareUpdateExclusiveLock);
            index = try_relation_open(id, ShareUpdateExclusiveLock);
        }
    }
    if (index == NULL)
        ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
                errmsg("relation with OID %u is not a learned index that upkeep looks after", id),
                errhint("The view lsi_indexes lists them."));
    return index;
}

/* The owner's functions run during a build, and must not find objects of the caller's. */
static void require_bare_search_path(void) {
    List *path = fetch_search_path(true);

    if (list_length(path) != 1 || linitial_oid(path) != PG_CATALOG_NAMESPACE)
        ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
                errmsg("lsi_rebuild needs a search path of pg_catalog alone"),
                errhint("Use a session without temporary objects, and SET search_path = "
                        "pg_catalog."));
}

static void stop_acting_as_owner(XactEvent event, void *unused) {
    if (OidIsValid(own_user) && (event == XACT_EVENT_COMMIT || event == XACT_EVENT_ABORT)) {
        SetUserIdAndSecContext(own_user, own_context);
        own_user = InvalidOid;
    }
}

/*
 * Lasts to the end of this transaction, the only one in which REINDEX checks rights. An abort
 * restores the user that its transaction began with, so no later one may begin as the owner.
 */
static void act_as_owner(Oid owner) {
    static bool registered;

    if (!registered)
        RegisterXactCallback(stop_acting_as_owner, NULL);
    registered = true;
    GetUserIdAndSecContext(&own_user, &own_context);
    SetUserIdAndSecContext(owner, own_context | SECURITY_LOCAL_USERID_CHANGE |
                                      SECURITY_RESTRICTED_OPERATION);
}

Datum lsi_rebuild(PG_FUNCTION_ARGS) {
    Oid id = PG_ARGISNULL(0) ? InvalidOid : PG_GETARG_OID(0);

    begin_own_transaction(fcinfo, "lsi_rebuild");
    require_bare_search_path();

    Relation index = open_learned_index(id);
    Oid owner = index->rd_rel->relowner;
    ReindexStmt *statement = makeNode(ReindexStmt);

    statement->kind = REINDEX_OBJECT_INDEX;
    statement->relation = makeRangeVar(get_namespace_name(RelationGetNamespace(index)),
                                       pstrdup(RelationGetRelationName(index)), -1);
    statement->params = list_make1(makeDefElem("concurrently", NULL, -1));
    relation_close(index, NoLock);
    if (!superuser())
        act_as_owner(owner);
    ExecReindex(make_parsestate(NULL), statement, true);
    PG_RETURN_VOID();
}

/* Whether a name ends as those that REINDEX CONCURRENTLY gives: _ccnew or _ccold, and a number. */
static bool is_leftover_name(const char *name) {
    const char *suffix = strrchr(name, '_');

    return suffix != NULL &&
           (strncmp(suffix, "_ccnew", 6) == 0 || strncmp(suffix, "_ccold", 6) == 0) &&
           suffix[6 + strspn(suffix + 6, "0123456789")] == '\0';
}

Datum lsi_drop_leftover(PG_FUNCTION_ARGS) {
    Oid id = PG_ARGISNULL(0) ? InvalidOid : PG_GETARG_OID(0);
    ObjectAddress address = {RelationRelationId, id, 0};

    begin_own_transaction(fcinfo, "lsi_drop_leftover");

    Relation index = open_learned_index(id);
    if (index->rd_index->indisvalid || !is_leftover_name(RelationGetRelationName(index)))
        ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
                errmsg("index \"%s\" is not the leftover of a concurrent rebuild",
                       RelationGetRelationName(index)),
                errhint("Its owner can drop it with DROP INDEX."));
    relation_close(index, NoLock);

    /* Not performDeletion, which would lock the index exclusively. */
    ObjectAddresses *objects = new_object_addresses();
    add_exact_object_address(&address, objects);
    performMultipleDeletions(objects, DROP_RESTRICT, PERFORM_DELETION_CONCURRENTLY);
    PG_RETURN_VOID();
}
