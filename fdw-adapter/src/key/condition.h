/* From operators to queries. Index scans, foreign scans and the planner all come through here. */
#ifndef LSI_KEY_CONDITION_H
#define LSI_KEY_CONDITION_H

#include "access/skey.h"
#include "nodes/primnodes.h"
#include "utils/geo_decls.h"
#include "utils/relcache.h"

#include "key/key_type.h"

/*
 * Makes a scan key, but for its value, from a null test, or an operator or ANY with key column
 * number column (from 0) on its left. Returns the value's expression, or NULL for a null test.
 */
extern Expr *lsi_describe_condition(Relation index, int column, Expr *condition, ScanKey key);
extern void lsi_set_key_value(ScanKey key, Datum value, bool is_null);

/*
 * Narrows a query by a scan key, of which it reads flags, column, strategy, subtype and value. The
 * query may then point into the current memory context, as after the next two functions.
 */
extern void lsi_add_condition(LsiQuery *query, const LsiKeyDesc *key, const ScanKeyData *condition);

/* Orders a query by a distance key. A NULL origin leaves it unordered: all distances are NULL. */
extern void lsi_add_order(LsiQuery *query, const LsiKeyDesc *key, const ScanKeyData *distance);

/* Orders a query by the distance from a location with a value for each axis. */
extern void lsi_order_from(LsiQuery *query, const LsiKeyDesc *key, const double *origin);

/* Narrows a query in two dimensions to a closed box. */
extern void lsi_narrow_to_box(LsiQuery *query, const BOX *box);

#endif
