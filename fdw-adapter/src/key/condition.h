/* From operators to queries. Index scans, foreign scans and the planner all come through here. */
#ifndef LSI_KEY_CONDITION_H
#define LSI_KEY_CONDITION_H

#include "access/skey.h"
#include "nodes/primnodes.h"
#include "utils/geo_decls.h"
#include "utils/relcache.h"

#include "key/entry_desc.h"

/* Of our own operator, which the planner hook derives from a bound on <->. */
#define LSI_WITHIN_REACH_STRATEGY RTOverlapStrategyNumber

extern bool lsi_knows_operator(StrategyNumber strategy, Oid argument_type);

/* Whether the key's window holds just the rows that match, whatever its value. */
extern bool lsi_is_exact(const ScanKeyData *key);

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
extern void lsi_add_condition(LsiQuery *query, const LsiEntryDesc *desc, const ScanKeyData *key);

/* Orders a query by a distance key. A NULL origin leaves it unordered: all distances are NULL. */
extern void lsi_add_order(LsiQuery *query, const LsiEntryDesc *desc, const ScanKeyData *key);

/* Orders a query by the distance from a location with a value for each axis. */
extern void lsi_order_from(LsiQuery *query, const LsiEntryDesc *desc, const double *origin);

/* condition_point.c */
extern bool lsi_knows_point_operator(StrategyNumber strategy, Oid argument_type);
extern void lsi_add_point_condition(LsiQuery *query, StrategyNumber strategy, Oid type,
                                    Datum value);
extern void lsi_narrow_to_box(LsiQuery *query, const BOX *box);

/* postgis_condition.c */
extern void lsi_add_gis_condition(LsiQuery *query, const LsiEntryDesc *desc,
                                  StrategyNumber strategy, Datum value);
extern void lsi_order_from_gis(LsiQuery *query, const LsiEntryDesc *desc, const ScanKeyData *key);
extern void lsi_order_from_place(LsiQuery *query, const LsiEntryDesc *desc, double x, double y);

#endif
