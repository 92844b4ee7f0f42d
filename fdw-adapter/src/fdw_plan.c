/* Plans foreign scans: which conditions, order and LIMIT go to the index. */
#include "postgres.h"

#include "access/sysattr.h"
#include "access/table.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/planmain.h"
#include "optimizer/prep.h"
#include "optimizer/restrictinfo.h"
#include "parser/parsetree.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/rls.h"

#include "compat.h"
#include "condition.h"
#include "estimate.h"
#include "fdw.h"
#include "match.h"

/* In rel->fdw_private. */
typedef struct Planning {
    LsiKey keys[LSI_MAX_DIMENSIONS];
    int key_count;
    List *stored_keys; /* over range table entry 1, for the executor to compare */
    LsiEstimate estimate;
    Cost row_cost; /* of each entry, in the backend */
} Planning;

/* Restrictions, split into what the index enforces and the rest. */
typedef struct Split {
    List *conditions;
    List *columns;
    List *local; /* of RestrictInfo */
} Split;

static bool is_exact(const OpExpr *condition) {
    ScanKeyData key = {.sk_subtype = exprType(get_rightop(condition))};

    return lsi_is_exact(&key);
}

/* If any condition is not exact, the scan may return rows that fail any of them. */
static void split_clauses(PlannerInfo *root, RelOptInfo *rel, List *clauses, Split *split) {
    Planning *planning = rel->fdw_private;
    bool all_exact = true;
    ListCell *cell;

    memset(split, 0, sizeof(*split));
    foreach (cell, clauses) {
        RestrictInfo *clause = lfirst_node(RestrictInfo, cell);
        OpExpr *call = NULL;

        for (int column = 0; call == NULL && column < planning->key_count; column++) {
            call = lsi_match_condition(root, &planning->keys[column], clause->clause);
            if (call != NULL) {
                split->conditions = lappend(split->conditions, call);
                split->columns = lappend_int(split->columns, column);
                all_exact &= is_exact(call);
            }
        }
        if (call == NULL)
            split->local = lappend(split->local, clause);
    }
    if (!all_exact)
        split->local = clauses;
}

static List *needed_columns(RelOptInfo *rel, List *local, TupleDesc columns) {
    Bitmapset *used = NULL;
    List *needed = NIL;
    ListCell *cell;

    pull_varattnos((Node *)rel->reltarget->exprs, rel->relid, &used);
    foreach (cell, local)
        pull_varattnos((Node *)lfirst_node(RestrictInfo, cell)->clause, rel->relid, &used);

    bool whole_row = bms_is_member(InvalidAttrNumber - FirstLowInvalidHeapAttributeNumber, used);
    for (int column = 1; column <= columns->natts; column++)
        if (!TupleDescAttr(columns, column - 1)->attisdropped &&
            (whole_row || bms_is_member(column - FirstLowInvalidHeapAttributeNumber, used)))
            needed = lappend_int(needed, column);
    return needed;
}

static bool index_covers(const LsiForeign *foreign, List *needed) {
    ListCell *cell;

    foreach (cell, needed)
        if (lsi_index_column_of(foreign->source.index,
                                foreign->table_column[lfirst_int(cell) - 1]) < 0)
            return false;
    return true;
}

void lsi_foreign_size(PlannerInfo *root, RelOptInfo *rel, Oid foreign_table) {
    Relation relation = table_open(foreign_table, NoLock);
    PlanRowMark *mark = get_plan_rowmark(root->rowMarks, rel->relid);
    Planning *planning = rel->fdw_private = palloc0(sizeof(Planning));
    LsiForeign foreign;
    LsiFailure failure;
    QualCost local_cost;
    ListCell *cell;
    Split split;

    if ((mark != NULL && mark->strength != LCS_NONE) ||
        bms_is_member(rel->relid, root->all_result_relids))
        lsi_refuse_write(relation);
    lsi_foreign_open(relation, &foreign);

    /* DDL on the table or its indexes invalidates a cached plan. */
    Relation index = foreign.source.index;
    root->glob->relationOids = lappend_oid(root->glob->relationOids, foreign.source.table_id);
    foreach (cell, lsi_foreign_keys(relation, &foreign, rel->relid)) {
        int column = planning->key_count++;

        planning->keys[column] =
            (LsiKey){rel, lfirst(cell), index->rd_opfamily[column], index->rd_opcintype[column]};
    }
    planning->stored_keys = lsi_foreign_keys(relation, &foreign, 1);
    split_clauses(root, rel, rel->baserestrictinfo, &split);

    /* Under row-level security, an estimate would tell where the hidden rows lie. */
    bool peek =
        check_enable_rls(foreign.source.table_id, lsi_reader_of(planner_rt_fetch(rel->relid, root)),
                         true) != RLS_ENABLED;
    if (!lsi_estimate(root, rel, index, split.conditions, split.columns, peek, &planning->estimate,
                      &failure))
        lsi_raise(&failure, index);

    bool covered = index_covers(&foreign, needed_columns(rel, split.local, relation->rd_att));
    cost_qual_eval(&local_cost, split.local, root);
    planning->row_cost = cpu_tuple_cost * (covered ? 1 : 10) + local_cost.per_tuple;
    rel->tuples = Max(planning->estimate.entries, foreign.source.table->rd_rel->reltuples);
    rel->rows = clamp_row_est(planning->estimate.entries *
                              clauselist_selectivity(root, split.local, 0, JOIN_INNER, NULL));
    lsi_source_close(&foreign.source);
    table_close(relation, NoLock);
}

/* The distance that the query's first sort key is, if the index can give that order. */
static OpExpr *distance_order(PlannerInfo *root, RelOptInfo *rel) {
    Planning *planning = rel->fdw_private;
    ListCell *cell;

    if (root->query_pathkeys == NIL || !planning->estimate.can_sort)
        return NULL;

    PathKey *first = linitial(root->query_pathkeys);
    if (first->pk_strategy != BTLessStrategyNumber || first->pk_nulls_first ||
        first->pk_eclass->ec_has_volatile)
        return NULL;
    foreach (cell, first->pk_eclass->ec_members) {
        EquivalenceMember *member = lfirst(cell);
        OpExpr *call = bms_equal(member->em_relids, rel->relids)
                           ? lsi_with_key_on_left(root, &planning->keys[0], member->em_expr)
                           : NULL;

        if (call != NULL &&
            get_op_opfamily_sortfamily(call->opno, planning->keys[0].family) == first->pk_opfamily)
            return call;
    }
    return NULL;
}

static void add_scan_path(PlannerInfo *root, RelOptInfo *rel, OpExpr *order) {
    Planning *planning = rel->fdw_private;
    const LsiEstimate *estimate = &planning->estimate;
    List *sort_keys = order != NULL ? list_make1(linitial(root->query_pathkeys)) : NIL;

    add_path(rel, (Path *)create_foreignscan_path(
                      root, rel, NULL, rel->rows, estimate->startup,
                      estimate->total + estimate->entries * planning->row_cost, sort_keys,
                      rel->lateral_relids, NULL, list_make1(order)));
}

void lsi_foreign_paths(PlannerInfo *root, RelOptInfo *rel, Oid foreign_table) {
    OpExpr *order = distance_order(root, rel);

    add_scan_path(root, rel, NULL);
    if (order != NULL)
        add_scan_path(root, rel, order);
}

/*
 * Whether the query's LIMIT counts this scan's rows. The Limit node stays above the scan, which
 * goes on if asked, so a filter or a tie needs no special case.
 */
static bool limit_applies(PlannerInfo *root, RelOptInfo *rel, ForeignPath *path) {
    Query *query = root->parse;

    return query->limitCount != NULL && ((Planning *)rel->fdw_private)->estimate.can_limit &&
           bms_membership(root->all_baserels) == BMS_SINGLETON && !query->hasAggs &&
           !query->hasWindowFuncs && !query->hasTargetSRFs && query->groupClause == NIL &&
           query->groupingSets == NIL && query->distinctClause == NIL &&
           (root->query_pathkeys == NIL || path->path.pathkeys != NIL) &&
           lsi_is_scan_constant(root, rel, query->limitCount) &&
           lsi_is_scan_constant(root, rel, query->limitOffset);
}

ForeignScan *lsi_foreign_plan(PlannerInfo *root, RelOptInfo *rel, Oid foreign_table,
                              ForeignPath *path, List *targets, List *clauses, Plan *outer) {
    Relation relation = table_open(foreign_table, NoLock);
    Planning *planning = rel->fdw_private;
    bool limited = limit_applies(root, rel, path);
    Split split;

    split_clauses(root, rel, clauses, &split);

    List *needed = needed_columns(rel, split.local, RelationGetDescr(relation));
    List *expressions = list_make3(copyObject((OpExpr *)linitial(path->fdw_private)),
                                   limited ? copyObject(root->parse->limitCount) : NULL,
                                   limited ? copyObject(root->parse->limitOffset) : NULL);
    table_close(relation, NoLock);
    return make_foreignscan(targets, extract_actual_clauses(split.local, false), rel->relid,
                            expressions, list_make3(planning->stored_keys, split.columns, needed),
                            NIL, split.conditions, outer);
}
