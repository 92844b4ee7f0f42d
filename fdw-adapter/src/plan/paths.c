/*
 * What an access method cannot do by its callbacks: give the table's row estimate from the models,
 * use clauses that are not operators of the index, and give the first of several sort keys.
 */
#include "postgres.h"

#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"

#include "am/am.h"
#include "base/compat.h"
#include "plan/estimate.h"
#include "plan/match.h"
#include "plan/paths.h"
#include "plan/plain.h"
#include "plan/selectivity.h"

/* A cached selectivity above 1 marks a clause as redundant. */
#define REDUNDANT 2

static bool is_learned(const IndexOptInfo *index) {
    return index->amcostestimate == (void (*)())lsi_cost_estimate && !index->hypothetical;
}

static List *derive_restrictions(PlannerInfo *root, const LsiKey *key, List *clauses) {
    List *derived = NIL;
    ListCell *clause_cell, *part_cell;

    foreach (clause_cell, clauses) {
        RestrictInfo *clause = lfirst_node(RestrictInfo, clause_cell);
        LsiMatch match;

        /* PostgreSQL has matched the others itself. */
        if (clause->pseudoconstant || !lsi_match_clause(root, key, clause->clause, &match) ||
            !match.derived)
            continue;
        foreach (part_cell, make_ands_implicit(match.condition)) {
            RestrictInfo *part = lsi_restriction_like(root, lfirst(part_cell), clause);

            part->norm_selec = REDUNDANT;
            derived = lappend(derived, part);
        }
    }
    return derived;
}

/*
 * Adds the derived clauses to the relation only while the planner makes this index's paths. They
 * end up as index conditions only; the clauses that they came from stay as filters. Sort keys after
 * a distance are hidden meanwhile, and an incremental sort sees to them.
 */
static void add_derived_paths(PlannerInfo *root, IndexOptInfo *index) {
    RelOptInfo *rel = index->rel;
    LsiKey key = lsi_key_of(index);
    List *restrictions = derive_restrictions(root, &key, rel->baserestrictinfo);
    List *joins = derive_restrictions(root, &key, rel->joininfo);
    List *sort_keys = root->query_pathkeys;
    bool sorts_partly = list_length(sort_keys) > 1 && lsi_match_order(root, &key) != NULL;
    ListCell *cell;

    if (restrictions == NIL && joins == NIL && !sorts_partly)
        return;

    List *own_indexes = rel->indexlist, *own_joins = rel->joininfo;
    List *own_restrictions = rel->baserestrictinfo, *own_of_index = index->indrestrictinfo;
    rel->indexlist = list_make1(index);
    rel->joininfo = list_concat_copy(own_joins, joins);
    rel->baserestrictinfo = list_concat_copy(own_restrictions, restrictions);
    index->indrestrictinfo = list_concat_copy(own_of_index, restrictions);
    root->query_pathkeys = sorts_partly ? list_make1(linitial(sort_keys)) : sort_keys;
    create_index_paths(root, rel);
    root->query_pathkeys = sort_keys;
    rel->indexlist = own_indexes;
    rel->joininfo = own_joins;
    rel->baserestrictinfo = own_restrictions;
    index->indrestrictinfo = own_of_index;

    foreach (cell, rel->ppilist) {
        ParamPathInfo *parameters = lfirst(cell);

        parameters->ppi_clauses = list_difference_ptr(parameters->ppi_clauses, joins);
    }
}

static bool remove_prohibited(List **paths) {
    int before = list_length(*paths);
    ListCell *cell;

    foreach (cell, *paths)
        if (((Path *)lfirst(cell))->total_cost >= LSI_PROHIBITIVE_COST / 2)
            *paths = foreach_delete_current(*paths, cell);
    return list_length(*paths) < before;
}

/*
 * No cost keeps PostgreSQL 18 from a path if the others are disabled, as by enable_seqscan = off.
 * So those that cannot run are removed, and the ones that they may have displaced are made again.
 */
static void replace_prohibited_paths(PlannerInfo *root, RelOptInfo *rel) {
    bool removed = remove_prohibited(&rel->pathlist);
    List *indexes = rel->indexlist;
    ListCell *cell;

    if (!remove_prohibited(&rel->partial_pathlist) && !removed)
        return;
    rel->indexlist = NIL;
    foreach (cell, indexes)
        if (!is_learned(lfirst(cell)))
            rel->indexlist = lappend(rel->indexlist, lfirst(cell));
    lsi_add_plain_paths(root, rel);
    rel->indexlist = indexes;
}

void lsi_improve_paths(PlannerInfo *root, RelOptInfo *rel, RangeTblEntry *entry) {
    bool corrected = false;
    ListCell *cell;

    if (rel->indexlist == NIL || entry->inh || entry->tablesample != NULL || IS_DUMMY_REL(rel))
        return;
    foreach (cell, rel->indexlist)
        if (!corrected && is_learned(lfirst(cell)))
            corrected = lsi_correct_rows(root, lfirst(cell));
    foreach (cell, rel->indexlist)
        if (is_learned(lfirst(cell)))
            add_derived_paths(root, lfirst(cell));
    replace_prohibited_paths(root, rel);
}
