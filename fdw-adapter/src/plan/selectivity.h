/* Corrects the planner's row estimate for a table with a learned index. */
#ifndef LSI_PLAN_SELECTIVITY_H
#define LSI_PLAN_SELECTIVITY_H

#include "nodes/pathnodes.h"

/* Returns false if the index can judge none of the table's restrictions. */
extern bool lsi_correct_rows(PlannerInfo *root, IndexOptInfo *index);

#endif
