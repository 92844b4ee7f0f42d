/* Puts entries in the order of PostGIS's own distance, which the sidecar only comes close to. */
#ifndef LSI_KEY_REORDER_H
#define LSI_KEY_REORDER_H

#include "key/entry_desc.h"

typedef struct LsiReorder LsiReorder;

/* Lives in the current memory context, like the query, which must have a PostGIS order. */
extern LsiReorder *lsi_reorder_begin(const LsiEntryDesc *desc, const LsiQuery *query);

/* Whether lsi_reorder_next has nothing to go on with. */
extern bool lsi_reorder_needs_input(const LsiReorder *reorder);

/* Takes the query's next batch, which must stay as it is until more input is needed. */
extern void lsi_reorder_put(LsiReorder *reorder, const LsiBatch *batch, bool last);

/* Returns entries, or none, that no later one can come before. */
extern LsiBatch lsi_reorder_next(LsiReorder *reorder);

/*
 * When input is needed: fills in a side query that must be run first, if there is one. Its batches
 * go to lsi_reorder_put_side for as long as that returns true.
 */
extern bool lsi_reorder_side_query(LsiReorder *reorder, LsiQuery *side);
extern bool lsi_reorder_put_side(LsiReorder *reorder, const LsiBatch *batch, bool last);

/* Of an entry of the last result, as the operator gives it; NULL is lsi_null(). */
extern double lsi_reorder_distance(const LsiReorder *reorder, int entry);

#endif
