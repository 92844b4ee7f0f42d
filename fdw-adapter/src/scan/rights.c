/*
 * Privileges and row-level security. Policies are not interpreted here: each row is looked up by a
 * query that PostgreSQL has rewritten for the user.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/sysattr.h"
#include "access/xact.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "parser/parse_relation.h"
#include "rewrite/rewriteHandler.h"
#include "tcop/tcopprot.h"
#include "utils/acl.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/rls.h"
#include "utils/snapmgr.h"
#include "utils/typcache.h"

#include "base/compat.h"
#include "scan/rights.h"

/* For the executor's hooks, which expect a statement to have a text. */
#define LOOKUP_TEXT "/* lsi: row-level security */"

struct LsiPolicies {
    MemoryContext context;
    QueryDesc *lookup;
    ItemPointerData row; /* the lookup's parameter points here */
    bool parallel_unsafe;
};

bool lsi_may_use_schema(Oid schema, Oid user) {
    return !OidIsValid(schema) || lsi_schema_aclcheck(schema, user, ACL_USAGE) == ACLCHECK_OK;
}

static Bitmapset *add_searched_columns(Bitmapset *columns, Relation index) {
    for (int i = 0; i < IndexRelationGetNumberOfKeyAttributes(index); i++)
        if (index->rd_index->indkey.values[i] != InvalidAttrNumber)
            columns = bms_add_member(columns, index->rd_index->indkey.values[i] -
                                                  FirstLowInvalidHeapAttributeNumber);
    pull_varattnos((Node *)RelationGetIndexExpressions(index), 1, &columns);
    pull_varattnos((Node *)RelationGetIndexPredicate(index), 1, &columns);
    return columns;
}

void lsi_check_privileges(Relation table, Relation index, Oid user, const Bitmapset *columns) {
    Oid id = RelationGetRelid(table);

    if (pg_class_aclcheck(id, user, ACL_SELECT) == ACLCHECK_OK)
        return;

    Bitmapset *needed = add_searched_columns(bms_copy(columns), index);
    bool allowed = pg_attribute_aclcheck_all(id, user, ACL_SELECT, ACLMASK_ANY) == ACLCHECK_OK;
    for (int member = -1; allowed && (member = bms_next_member(needed, member)) >= 0;) {
        AttrNumber column = member + FirstLowInvalidHeapAttributeNumber;

        allowed = (column == InvalidAttrNumber
                       ? pg_attribute_aclcheck_all(id, user, ACL_SELECT, ACLMASK_ALL)
                       : pg_attribute_aclcheck(id, column, user, ACL_SELECT)) == ACLCHECK_OK;
    }
    if (!allowed)
        aclcheck_error(ACLCHECK_NO_PRIV, get_relkind_objtype(table->rd_rel->relkind),
                       RelationGetRelationName(table));
    bms_free(needed);
}

void lsi_check_reads_all(Relation table, Relation index, const char *action) {
    Oid id = RelationGetRelid(table);

    if (!lsi_owns_relation(id, GetUserId()) &&
        (pg_class_aclcheck(id, GetUserId(), ACL_SELECT) != ACLCHECK_OK ||
         check_enable_rls(id, InvalidOid, true) == RLS_ENABLED))
        ereport(
            ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
            errmsg("permission denied to %s index \"%s\"", action, RelationGetRelationName(index)),
            errhint("Run it as the table's owner, or as a role that may read all of it."));
}

/*
 * A build indexes only the newest version in a HOT chain, and sets indcheckxmin if there were older
 * ones. A snapshot that sees the build as done sees none of those.
 */
void lsi_check_snapshot(Relation index, Snapshot snapshot) {
    if (!index->rd_index->indcheckxmin)
        return;

    HeapTupleHeader row = index->rd_indextuple->t_data;
    TransactionId builder = HeapTupleHeaderGetXmin(row);
    bool too_old =
        TransactionIdIsCurrentTransactionId(builder)
            ? IsolationUsesXactSnapshot() || HeapTupleHeaderGetCmin(row) >= snapshot->curcid
            : XidInMVCCSnapshot(builder, snapshot);
    if (too_old)
        ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
                errmsg("index \"%s\" is newer than this transaction's snapshot",
                       RelationGetRelationName(index)),
                errhint("Run the statement in a new transaction."));
}

static Expr *equals_parameter(AttrNumber column, Oid type, int number) {
    Param *parameter = makeNode(Param);

    parameter->paramkind = PARAM_EXTERN;
    parameter->paramid = number;
    parameter->paramtype = type;
    parameter->paramtypmod = parameter->location = -1;
    return make_opclause(lookup_type_cache(type, TYPECACHE_EQ_OPR)->eq_opr, BOOLOID, false,
                         (Expr *)makeVar(1, column, type, -1, InvalidOid, 0), (Expr *)parameter,
                         InvalidOid, InvalidOid);
}

/*
 * SELECT FROM table WHERE ctid = $1 AND tableoid = $2, with the user's policies. It is not parsed,
 * since the table's name would take USAGE on its schema, which the reader of a view need not have.
 */
static Query *make_lookup(Relation table, Oid user) {
    ParseState *parser = make_parsestate(NULL);
    bool partitioned = table->rd_rel->relkind == RELKIND_PARTITIONED_TABLE;
    ParseNamespaceItem *read =
        addRangeTableEntryForRelation(parser, table, AccessShareLock, NULL, partitioned, true);
    Expr *condition =
        make_andclause(list_make2(equals_parameter(SelfItemPointerAttributeNumber, TIDOID, 1),
                                  equals_parameter(TableOidAttributeNumber, OIDOID, 2)));
    Query *query = makeNode(Query);

    addNSItemToQuery(parser, read, true, false, false);
    query->commandType = CMD_SELECT;
    query->canSetTag = true;
    query->rtable = parser->p_rtable;
    query->jointree = makeFromExpr(parser->p_joinlist, (Node *)condition);

    /* The user's columns are checked already, and the system columns need no privilege. */
    lsi_check_as_user(query, parser, read, user);
    return linitial_node(Query, QueryRewrite(query));
}

LsiPolicies *lsi_policies_begin(Relation table, Oid user, Snapshot snapshot,
                                MemoryContext context) {
    if (!table->rd_rel->relrowsecurity ||
        check_enable_rls(RelationGetRelid(table), user, false) != RLS_ENABLED)
        return NULL;

    MemoryContext own = AllocSetContextCreate(context, "lsi policies", ALLOCSET_DEFAULT_SIZES);
    MemoryContext caller = MemoryContextSwitchTo(own);
    LsiPolicies *policies = palloc0(sizeof(LsiPolicies));
    Query *query = make_lookup(table, user);
    ParamListInfo parameters = makeParamList(2);

    policies->context = own;
    policies->parallel_unsafe = max_parallel_hazard(query) == PROPARALLEL_UNSAFE;
    parameters->params[0] = (ParamExternData){PointerGetDatum(&policies->row), .ptype = TIDOID};
    parameters->params[1] = (ParamExternData){.ptype = OIDOID};
    policies->lookup =
        CreateQueryDesc(pg_plan_query(query, LOOKUP_TEXT, 0, NULL), LOOKUP_TEXT, snapshot,
                        InvalidSnapshot, None_Receiver, parameters, NULL, 0);
    ExecutorStart(policies->lookup, EXEC_FLAG_SKIP_TRIGGERS);
    MemoryContextSwitchTo(caller);
    return policies;
}

bool lsi_policies_admit(LsiPolicies *policies, TupleTableSlot *visible_row) {
    policies->row = visible_row->tts_tid;
    policies->lookup->params->params[1].value = ObjectIdGetDatum(visible_row->tts_tableOid);
    ExecutorRewind(policies->lookup);
    policies->lookup->estate->es_processed = 0;
    lsi_run_for_one_row(policies->lookup);
    return policies->lookup->estate->es_processed > 0;
}

bool lsi_policies_are_parallel_unsafe(const LsiPolicies *policies) {
    return policies->parallel_unsafe;
}

void lsi_policies_end(LsiPolicies *policies) {
    ExecutorFinish(policies->lookup);
    ExecutorEnd(policies->lookup);
    FreeQueryDesc(policies->lookup);
    MemoryContextDelete(policies->context);
}
