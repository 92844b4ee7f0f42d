/* Improves the paths that the planner has made for a table with a learned index. */
#ifndef LSI_PLAN_PATHS_H
#define LSI_PLAN_PATHS_H

#include "nodes/pathnodes.h"

extern void lsi_improve_paths(PlannerInfo *root, RelOptInfo *rel, RangeTblEntry *entry);

#endif
