/*
 * What the adapter needs of a type of key column. A type is one file that fills in this table, and
 * is listed below and in key_type.c.
 */
#ifndef LSI_KEY_KEY_TYPE_H
#define LSI_KEY_KEY_TYPE_H

#include "access/skey.h"
#include "nodes/primnodes.h"
#include "utils/relcache.h"

#include "base/entry.h"

/* The most that an operator class may have. Their meanings are the key type's own. */
#define LSI_SUPPORT_FUNCTIONS 2

typedef struct LsiKeyType LsiKeyType;

/* An index's key, in a running backend. All its columns are of one key type. */
typedef struct LsiKeyDesc {
    const LsiKeyType *type;
    bool returnable;   /* whether the coordinates say all about a value */
    uint64 details[2]; /* the type's own */
} LsiKeyDesc;

/* A key column, as a query that is being planned names it. */
typedef struct LsiKeyColumn {
    Node *expression; /* NULL if the query cannot name it */
    Oid family;
    Oid input_type; /* of its operator class */
} LsiKeyColumn;

/* Room for a key's value, if it is passed by reference. Such a value ends with its coordinates. */
typedef struct LsiKeySpace {
    uint64 words[4];
} LsiKeySpace;

/* An operation that a type does not have is NULL. */
struct LsiKeyType {
    int axes; /* of one column. With more than one, the key has no other column */

    /* Whether an operator class of this family and input type is for this key type. */
    bool (*has_class)(Oid family, Oid input_type);

    /* Optional. Sets the details, and clears returnable if need be. */
    void (*describe)(Relation index, LsiKeyDesc *key);

    /* From a value that is not NULL to its coordinates. An error may name the row. */
    void (*read)(Datum value, ItemPointer row, double *coordinates);

    /* The reverse, for an entry whose coordinate on the column's first axis is not NULL. */
    Datum (*restore)(const LsiKeyDesc *key, const LsiBatch *batch, int entry, int axis,
                     LsiKeySpace *space);

    bool (*knows_operator)(StrategyNumber strategy, Oid argument_type);

    /* Optional. Whether conditions with such an argument never need a recheck. */
    bool (*is_exact)(Oid argument_type);

    /* Narrows a query by a condition whose value is not NULL, and asks for any recheck. */
    void (*narrow)(LsiQuery *query, const LsiKeyDesc *key, const ScanKeyData *condition);

    /* Optional. Orders a query by a distance operator whose origin is not NULL. */
    void (*order_by)(LsiQuery *query, const LsiKeyDesc *key, const ScanKeyData *distance);

    /* Optional. Orders a query from a location, if the distance is not the Euclidean one. */
    void (*order_from)(LsiQuery *query, const LsiKeyDesc *key, const double *origin);

    /*
     * Optional, for the planner. Returns key OP value, a condition that holds for every row whose
     * distance, given as key OP origin, is at most radius; or NULL.
     */
    OpExpr *(*within_distance)(const LsiKeyColumn *column, const OpExpr *distance, Node *radius);

    /* Optional. Widens the value of a condition that was derived from a function or a distance. */
    Node *(*widen)(const LsiKeyColumn *column, Node *value);

    /* What a function such as ST_Intersects takes for one value, in units of cpu_operator_cost. */
    double predicate_cost;

    /* Whether PostgreSQL takes every window on this type for the same share of a table. */
    bool lacks_statistics;
};

extern const LsiKeyType lsi_point_key, lsi_float8_key, lsi_geometry_key, lsi_geography_key;

/* NULL if no learned index takes such a column. */
extern const LsiKeyType *lsi_key_type_of(Oid family, Oid input_type);

#endif
