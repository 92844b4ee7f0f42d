/* Puts entries in the order of PostGIS's own distance, which the sidecar only comes close to. */
#ifndef LSI_REORDER_H
#define LSI_REORDER_H

#include "layout.h"

typedef struct LsiReorder LsiReorder;

/* Lives in the current memory context, like the query, which must have a gis_origin. */
extern LsiReorder *lsi_reorder_begin(const LsiLayout *layout, const LsiQuery *query);

/* Takes the next batch, and returns the entries that no later one can come before. */
extern LsiBatch lsi_reorder_next(LsiReorder *reorder, const LsiBatch *batch, bool last);

/* Whether entries are ready that did not fit the last result; an empty batch gets them. */
extern bool lsi_reorder_has_more(const LsiReorder *reorder);

/* Of an entry of the last result, as <-> gives it; NULL is lsi_null(). */
extern double lsi_reorder_distance(const LsiReorder *reorder, int entry);

#endif
