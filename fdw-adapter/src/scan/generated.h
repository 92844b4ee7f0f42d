/* Computes virtual generated columns, which a stored row has as NULL. */
#ifndef LSI_SCAN_GENERATED_H
#define LSI_SCAN_GENERATED_H

#include "executor/tuptable.h"
#include "nodes/bitmapset.h"
#include "utils/relcache.h"

typedef struct LsiGenerated LsiGenerated;

/*
 * For the given columns, offset by FirstLowInvalidHeapAttributeNumber; the others become NULL.
 * Returns NULL if the table has no virtual column.
 */
extern LsiGenerated *lsi_generated_begin(Relation table, const Bitmapset *columns);

/* The result is good until the next call. */
extern TupleTableSlot *lsi_generated_fill(LsiGenerated *generated, TupleTableSlot *stored);
extern void lsi_generated_end(LsiGenerated *generated);

#endif
