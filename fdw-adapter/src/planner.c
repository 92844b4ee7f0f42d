/* Applies lsi.only_index, with which indexes are compared without dropping any. */
#include "postgres.h"

#include "optimizer/plancat.h"

#include "planner.h"
#include "settings.h"

static get_relation_info_hook_type next_relation_info_hook;

static void keep_only_chosen_index(PlannerInfo *root, Oid table, bool inherited, RelOptInfo *rel) {
    ListCell *cell;

    if (next_relation_info_hook != NULL)
        next_relation_info_hook(root, table, inherited, rel);
    if (!OidIsValid(lsi_only_index))
        return;
    foreach (cell, rel->indexlist) {
        if (lfirst_node(IndexOptInfo, cell)->indexoid == lsi_only_index) {
            rel->indexlist = list_make1(lfirst(cell));
            return;
        }
    }
}

void lsi_install_planner_hooks(void) {
    next_relation_info_hook = get_relation_info_hook;
    get_relation_info_hook = keep_only_chosen_index;
}
