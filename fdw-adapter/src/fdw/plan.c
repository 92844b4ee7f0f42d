/* Sizes, paths and plans of foreign scans: plain, ordered, parameterized, and counting. */
#include "postgres.h"

#include "access/sysattr.h"
#include "access/table.h"
#include "miscadmin.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/planmain.h"
#include "optimizer/prep.h"
#include "optimizer/restrictinfo.h"
#include "optimizer/tlist.h"
#include "parser/parsetree.h"
#include "utils/fmgroids.h"
#include "utils/rel.h"
#include "utils/rls.h"

#include "base/compat.h"
#include "fdw/fdw.h"
#include "fdw/planning.h"
#include "journal/indexcache.h"

/* How many times a row from the table costs one from the index. */
#define TABLE_ROW_FACTOR 10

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
        if (lsi_foreign_index_column(foreign, lfirst_int(cell)) < 0)
            return false;
    return true;
}

/* Adds up the estimates for all partitions. */
static LsiEstimate estimate_scan(PlannerInfo *root, RelOptInfo *rel, const LsiSource *source,
                                 const LsiClauseSplit *split) {
    LsiEstimate sum = {.can_sort = true, .can_limit = true}, one;
    List *partitions = lsi_partitions_open(source);
    LsiFailure failure;
    ListCell *cell;

    /* Under row-level security, an estimate would tell where the hidden rows lie. */
    bool peek =
        check_enable_rls(source->table_id, lsi_user_or_current(rel->userid), true) != RLS_ENABLED;
    foreach (cell, partitions) {
        Relation index = ((LsiPartition *)lfirst(cell))->index;

        if (!lsi_estimate(root, rel, index, split->conditions, split->columns, peek, &one,
                          &failure))
            lsi_raise(&failure, index);
        sum.entries += one.entries;
        sum.pages += one.pages;
        sum.startup += one.startup;
        sum.total += one.total;
        sum.can_sort &= one.can_sort;
        sum.can_limit &= one.can_limit;
    }
    lsi_partitions_close(partitions, source->table);
    return sum;
}

static double rows_of(PlannerInfo *root, RelOptInfo *rel, const LsiEstimate *estimate,
                      const LsiClauseSplit *split) {
    return clamp_row_est(estimate->entries *
                         clauselist_selectivity(root,
                                                list_difference_ptr(split->local, split->pushed),
                                                rel->relid, JOIN_INNER, NULL));
}

static LsiForeignRelInfo *begin_planning(RelOptInfo *rel, Relation relation,
                                         const LsiForeign *foreign) {
    LsiForeignRelInfo *info = palloc0(sizeof(LsiForeignRelInfo));
    Relation index = foreign->source.index;
    ListCell *cell;

    info->rel = rel;
    info->foreign_table = RelationGetRelid(relation);
    info->stored_keys = lsi_foreign_keys(relation, foreign, 1);
    info->key = (LsiKey){rel, lsi_index_cache(index)->desc.key.type};
    foreach (cell, lsi_foreign_keys(relation, foreign, rel->relid)) {
        int column = info->key.count++;

        info->key.columns[column] =
            (LsiKeyColumn){lfirst(cell), index->rd_opfamily[column], index->rd_opcintype[column]};
    }
    return info;
}

void lsi_foreign_size(PlannerInfo *root, RelOptInfo *rel, Oid foreign_table) {
    Relation relation = table_open(foreign_table, NoLock);
    PlanRowMark *mark = get_plan_rowmark(root->rowMarks, rel->relid);
    LsiForeign foreign;
    QualCost local_cost;
    LsiClauseSplit split;

    if ((mark != NULL && mark->strength != LCS_NONE) ||
        bms_is_member(rel->relid, root->all_result_relids))
        lsi_refuse_write(relation);
    lsi_foreign_open(relation, lsi_user_or_current(rel->userid), &foreign);

    /* DDL on the table or its indexes invalidates a cached plan. */
    root->glob->relationOids = lappend_oid(root->glob->relationOids, foreign.source.table_id);

    LsiForeignRelInfo *info = rel->fdw_private = begin_planning(rel, relation, &foreign);
    lsi_split_clauses(root, info, rel->baserestrictinfo, &split);
    info->estimate = estimate_scan(root, rel, &foreign.source, &split);

    bool covered = index_covers(&foreign, needed_columns(rel, split.local, relation->rd_att));
    cost_qual_eval(&local_cost, split.local, root);
    info->row_cost = cpu_tuple_cost * (covered ? 1 : TABLE_ROW_FACTOR) + local_cost.per_tuple;
    rel->tuples = Max(info->estimate.entries, foreign.source.table->rd_rel->reltuples);
    rel->rows = rows_of(root, rel, &info->estimate, &split);
    lsi_source_close(&foreign.source);
    table_close(relation, NoLock);
}

static void add_scan_path(PlannerInfo *root, RelOptInfo *rel, const LsiEstimate *estimate,
                          double rows, Relids outer, OpExpr *order) {
    Cost total =
        estimate->total + estimate->entries * ((LsiForeignRelInfo *)rel->fdw_private)->row_cost;
    List *sort_keys = order != NULL ? list_make1(linitial(root->query_pathkeys)) : NIL;

    add_path(rel, (Path *)lsi_foreign_scan_path(root, rel, rows, estimate->startup, total,
                                                sort_keys, outer, list_make1(order)));
}

static void add_join_paths(PlannerInfo *root, RelOptInfo *rel, List *outer_sets) {
    LsiForeignRelInfo *info = rel->fdw_private;
    Relation relation = table_open(info->foreign_table, NoLock);
    LsiForeign foreign;
    LsiClauseSplit split;
    ListCell *cell;

    lsi_foreign_open(relation, lsi_user_or_current(rel->userid), &foreign);
    foreach (cell, outer_sets) {
        ParamPathInfo *parameters = get_baserel_parampathinfo(root, rel, lfirst(cell));

        lsi_split_clauses(root, info,
                          list_concat_copy(rel->baserestrictinfo, parameters->ppi_clauses), &split);

        LsiEstimate estimate = estimate_scan(root, rel, &foreign.source, &split);
        parameters->ppi_rows = rows_of(root, rel, &estimate, &split);
        add_scan_path(root, rel, &estimate, parameters->ppi_rows, lfirst(cell), NULL);
    }
    lsi_source_close(&foreign.source);
    table_close(relation, NoLock);
}

void lsi_foreign_paths(PlannerInfo *root, RelOptInfo *rel, Oid foreign_table) {
    LsiForeignRelInfo *info = rel->fdw_private;
    OpExpr *order = info->estimate.can_sort ? lsi_match_order(root, &info->key) : NULL;
    List *outer_sets = lsi_useful_outer_relations(root, info);

    add_scan_path(root, rel, &info->estimate, rel->rows, rel->lateral_relids, NULL);
    if (order != NULL)
        add_scan_path(root, rel, &info->estimate, rel->rows, rel->lateral_relids, order);
    if (outer_sets != NIL)
        add_join_paths(root, rel, outer_sets);
}

/* The count(*) that a target needs, if it needs nothing else. */
static Aggref *only_count(PathTarget *target) {
    List *inputs =
        pull_var_clause((Node *)target->exprs, PVC_INCLUDE_AGGREGATES | PVC_RECURSE_WINDOWFUNCS |
                                                   PVC_INCLUDE_PLACEHOLDERS);
    ListCell *cell;

    foreach (cell, inputs) {
        Aggref *call = lfirst(cell);

        if (!IsA(call, Aggref) || call->aggfnoid != F_COUNT_ || call->aggfilter != NULL ||
            !equal(call, linitial(inputs)))
            return NULL;
    }
    return inputs != NIL ? linitial(inputs) : NULL;
}

void lsi_foreign_upper_paths(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input,
                             RelOptInfo *output, void *extra) {
    LsiForeignRelInfo *info = input->fdw_private;
    LsiClauseSplit split;

    if (stage != UPPERREL_GROUP_AGG || input->reloptkind != RELOPT_BASEREL ||
        input->lateral_relids != NULL || root->parse->groupClause != NIL ||
        root->parse->groupingSets != NIL || root->hasHavingQual ||
        only_count(output->reltarget) == NULL || info == NULL || IS_DUMMY_REL(input))
        return;
    lsi_split_clauses(root, info, input->baserestrictinfo, &split);
    if (split.local != NIL)
        return;
    output->fdw_private = info;
    add_path(output, (Path *)lsi_foreign_upper_path(root, output, 1, info->estimate.total));
}

/*
 * After the count, the scan's own target list has the columns that the conditions name.
 *
 * The plan names its foreign table. Before PostgreSQL 15.15, EvalPlanQual takes a scan without one
 * for a pushed join, and rechecks its empty slot instead of running it. A query level with an
 * aggregate has no row marks, so with a table this scan is simply run again.
 */
static ForeignScan *plan_count(PlannerInfo *root, RelOptInfo *rel, List *targets) {
    LsiForeignRelInfo *info = rel->fdw_private;
    LsiClauseSplit split;

    lsi_split_clauses(root, info, info->rel->baserestrictinfo, &split);

    List *outputs = lcons(only_count(rel->reltarget),
                          pull_var_clause((Node *)split.conditions, PVC_RECURSE_PLACEHOLDERS));
    return make_foreignscan(targets, NIL, info->rel->relid, list_make3(NULL, NULL, NULL),
                            list_make3(info->stored_keys, split.columns, NIL),
                            add_to_flat_tlist(NIL, outputs), split.conditions, NULL);
}

/*
 * Whether the query's LIMIT counts this scan's rows. The Limit node stays above the scan, which
 * goes on if asked, so a filter or a tie needs no special case.
 */
static bool limit_applies(PlannerInfo *root, RelOptInfo *rel, ForeignPath *path) {
    Query *query = root->parse;

    return query->limitCount != NULL &&
           ((LsiForeignRelInfo *)rel->fdw_private)->estimate.can_limit &&
           bms_membership(root->all_baserels) == BMS_SINGLETON && !query->hasAggs &&
           !query->hasWindowFuncs && !query->hasTargetSRFs && query->groupClause == NIL &&
           query->groupingSets == NIL && query->distinctClause == NIL &&
           (root->query_pathkeys == NIL || path->path.pathkeys != NIL) &&
           lsi_is_scan_constant(root, rel, query->limitCount) &&
           lsi_is_scan_constant(root, rel, query->limitOffset);
}

ForeignScan *lsi_foreign_plan(PlannerInfo *root, RelOptInfo *rel, Oid foreign_table,
                              ForeignPath *path, List *targets, List *clauses, Plan *outer) {
    if (IS_UPPER_REL(rel))
        return plan_count(root, rel, targets);

    Relation relation = table_open(foreign_table, NoLock);
    LsiForeignRelInfo *info = rel->fdw_private;
    bool limited = limit_applies(root, rel, path);
    LsiClauseSplit split;

    lsi_split_clauses(root, info, clauses, &split);

    List *needed = needed_columns(rel, split.local, RelationGetDescr(relation));
    List *expressions = list_make3(copyObject((OpExpr *)linitial(path->fdw_private)),
                                   limited ? copyObject(root->parse->limitCount) : NULL,
                                   limited ? copyObject(root->parse->limitOffset) : NULL);
    table_close(relation, NoLock);
    return make_foreignscan(targets, extract_actual_clauses(split.local, false), rel->relid,
                            expressions, list_make3(info->stored_keys, split.columns, needed), NIL,
                            split.conditions, outer);
}
