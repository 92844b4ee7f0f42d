/*
 * Functions and foreign tables run their table's policies, which the planner has not seen. If one
 * is parallel unsafe, a parallel plan is run without workers, as PostgreSQL does for a cursor.
 *
 * A planner hook could not do this: a session's first call loads the library only when the executor
 * starts. Deciding here also follows the role and the policies of each run of a cached plan.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/relation.h"
#include "access/table.h"
#include "catalog/pg_depend.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_policy.h"
#include "catalog/pg_proc.h"
#include "commands/extension.h"
#include "executor/executor.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "rewrite/rowsecurity.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/rls.h"
#include "utils/syscache.h"

#include "base/catalog.h"
#include "base/compat.h"
#include "fdw/fdw.h"
#include "journal/indexcache.h"
#include "parallel.h"

static ExecutorRun_hook_type next_run_hook;

static bool has_unsafe_foreign_scan(PlanState *node, void *unused) {
    return lsi_foreign_is_parallel_unsafe(node) ||
           planstate_tree_walker(node, has_unsafe_foreign_scan, NULL);
}

/* A plan lists the functions that it calls, by their hashes in the system cache. */
static bool calls(const PlannedStmt *plan, Oid function) {
    uint32 hash = GetSysCacheHashValue1(PROCOID, ObjectIdGetDatum(function));
    ListCell *cell;

    foreach (cell, plan->invalItems)
        if (lfirst_node(PlanInvalItem, cell)->cacheId == PROCOID &&
            lfirst_node(PlanInvalItem, cell)->hashValue == hash)
            return true;
    return false;
}

/* Of the extension's functions, those that read rows are the stable and parallel restricted ones.
 */
static bool calls_query_function(const PlannedStmt *plan) {
    Relation catalog = table_open(DependRelationId, AccessShareLock);
    ScanKeyData keys[2];
    HeapTuple tuple;
    bool found = false;

    ScanKeyInit(&keys[0], Anum_pg_depend_refclassid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(ExtensionRelationId));
    ScanKeyInit(&keys[1], Anum_pg_depend_refobjid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(get_extension_oid("lsi", true)));

    SysScanDesc scan = systable_beginscan(catalog, DependReferenceIndexId, true, NULL, 2, keys);
    while (!found && (tuple = systable_getnext(scan)) != NULL) {
        Form_pg_depend member = (Form_pg_depend)GETSTRUCT(tuple);

        found = member->classid == ProcedureRelationId && calls(plan, member->objid) &&
                func_volatile(member->objid) == PROVOLATILE_STABLE &&
                func_parallel(member->objid) == PROPARALLEL_RESTRICTED;
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return found;
}

static bool has_learned_index(Relation table) {
    ListCell *cell;

    foreach (cell, RelationGetIndexList(table)) {
        HeapTuple row = lsi_class_row(lfirst_oid(cell), NULL);

        if (HeapTupleIsValid(row) && lsi_is_learned(((Form_pg_class)GETSTRUCT(row))->relam))
            return true;
    }
    return false;
}

/* A subquery counts as unsafe: to see the views and policies under it, we would have to lock them.
 */
static bool has_unsafe_policy(Relation table) {
    Query *conditions = makeNode(Query);
    ListCell *cell;

    foreach (cell, table->rd_rsdesc != NULL ? table->rd_rsdesc->policies : NIL) {
        RowSecurityPolicy *policy = lfirst(cell);

        if (policy->polcmd != '*' && policy->polcmd != ACL_SELECT_CHR)
            continue;
        if (policy->hassublinks)
            return true;
        conditions->targetList = lappend(conditions->targetList, copyObject(policy->qual));
    }
    return max_parallel_hazard(conditions) == PROPARALLEL_UNSAFE;
}

/* The statement may have nothing to do with this table, so it neither waits for it nor keeps it. */
static bool is_unsafe_source(Oid id) {
    if (check_enable_rls(id, InvalidOid, true) != RLS_ENABLED)
        return false;
    if (!ConditionalLockRelationOid(id, AccessShareLock))
        return true;

    Relation table = try_relation_open(id, NoLock);
    bool unsafe = table != NULL && has_unsafe_policy(table) && has_learned_index(table);
    if (table != NULL)
        relation_close(table, NoLock);
    UnlockRelationOid(id, AccessShareLock);
    return unsafe;
}

/* A function's source is known only when it is called, so any table with a policy could be one. */
static bool any_source_is_unsafe(void) {
    Relation catalog = table_open(PolicyRelationId, AccessShareLock);
    SysScanDesc scan =
        systable_beginscan(catalog, PolicyPolrelidPolnameIndexId, true, NULL, 0, NULL);
    Oid last = InvalidOid;
    HeapTuple tuple;
    bool found = false;

    while (!found && (tuple = systable_getnext(scan)) != NULL) {
        Oid table = ((Form_pg_policy)GETSTRUCT(tuple))->polrelid;

        found = table != last && is_unsafe_source(table);
        last = table;
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return found;
}

static bool may_run_unsafe_policy(QueryDesc *query) {
    const PlannedStmt *plan = query->plannedstmt;

    return has_unsafe_foreign_scan(query->planstate, NULL) ||
           (plan->invalItems != NIL && calls_query_function(plan) && any_source_is_unsafe());
}

/* The executor uses no workers for a plan that it believes to be run piece by piece. */
static void run(LSI_EXECUTOR_RUN_PARAMETERS) {
    if (unlikely(query->plannedstmt->parallelModeNeeded) && !query->already_executed &&
        may_run_unsafe_policy(query))
        lsi_run_piece_by_piece(query);
    (next_run_hook != NULL ? next_run_hook : standard_ExecutorRun)(LSI_EXECUTOR_RUN_ARGUMENTS);
}

void lsi_install_executor_hook(void) {
    next_run_hook = ExecutorRun_hook;
    ExecutorRun_hook = run;
}
