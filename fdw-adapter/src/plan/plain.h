/* The paths that PostgreSQL itself makes for a table, for when they must be made again. */
#ifndef LSI_PLAN_PLAIN_H
#define LSI_PLAN_PLAIN_H

#include "nodes/pathnodes.h"

/* Adds the sequential scans, the TID scans, and the scans of the relation's list of indexes. */
extern void lsi_add_plain_paths(PlannerInfo *root, RelOptInfo *rel);

#endif
