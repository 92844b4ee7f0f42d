/* Finds and locks the index that a function's source or a foreign table's options name. */
#ifndef LSI_SCAN_SOURCE_H
#define LSI_SCAN_SOURCE_H

#include "access/attnum.h"
#include "nodes/pg_list.h"
#include "utils/relcache.h"

/* Zeroed before its first use. Opening the same source again skips the look-ups. */
typedef struct LsiSource {
    Relation table; /* open between lsi_source_open and lsi_source_close */
    Relation index;
    AttrNumber id_column; /* the integer primary key, or InvalidAttrNumber */

    Oid given;
    Oid table_id;
    Oid index_id;
    uint64 catalog_generation;
} LsiSource;

/* A table that holds rows, and its index under the source's. */
typedef struct LsiPartition {
    Relation table;
    Relation index;
} LsiPartition;

extern void lsi_watch_catalogs(void);

/*
 * Opens an index of this kind, or a table's only one. The current user needs USAGE on its schema.
 * The locks last until the transaction ends.
 */
extern void lsi_source_open(LsiSource *source, Oid relation, const char *kind);

/* Opens a learned index of any kind, which must not be partitioned. */
extern void lsi_source_open_index(LsiSource *source, Oid index);

/* The same by name, but the caller checks USAGE. Returns false if there is none of that name. */
extern bool lsi_source_open_named(LsiSource *source, const char *schema, const char *name);
extern void lsi_source_close(LsiSource *source);

/* The source itself, or else its partitions, open and locked. Closing takes the source's table. */
extern List *lsi_partitions_open(const LsiSource *source);
extern void lsi_partitions_close(List *partitions, Relation table);

/* The position (from 0) of a table column among the index's columns, or -1. */
extern int lsi_index_column_of(Relation index, AttrNumber column);

#endif
