/* The planner's hooks. With lsi.only_index, indexes are compared without dropping any. */
#include "postgres.h"

#include "optimizer/paths.h"
#include "optimizer/plancat.h"

#include "base/settings.h"
#include "plan/estimate.h"
#include "plan/hooks.h"
#include "plan/paths.h"

static get_relation_info_hook_type next_relation_info_hook;
static set_rel_pathlist_hook_type next_pathlist_hook;

static void begin_relation(PlannerInfo *root, Oid table, bool inherited, RelOptInfo *rel) {
    ListCell *cell;

    if (next_relation_info_hook != NULL)
        next_relation_info_hook(root, table, inherited, rel);
    lsi_forget_estimates();
    if (!OidIsValid(lsi_only_index))
        return;
    foreach (cell, rel->indexlist) {
        if (lfirst_node(IndexOptInfo, cell)->indexoid == lsi_only_index) {
            rel->indexlist = list_make1(lfirst(cell));
            return;
        }
    }
}

/* Our hook runs before any other, because it may replace the paths that are there. */
static void improve_paths(PlannerInfo *root, RelOptInfo *rel, Index position,
                          RangeTblEntry *entry) {
    lsi_improve_paths(root, rel, entry);
    if (next_pathlist_hook != NULL)
        next_pathlist_hook(root, rel, position, entry);
}

void lsi_install_planner_hooks(void) {
    next_pathlist_hook = set_rel_pathlist_hook;
    set_rel_pathlist_hook = improve_paths;
    next_relation_info_hook = get_relation_info_hook;
    get_relation_info_hook = begin_relation;
}
