/* A table's valid indexes, also while REINDEX CONCURRENTLY replaces one. None of them is locked. */
#ifndef LSI_SCAN_INDEXLIST_H
#define LSI_SCAN_INDEXLIST_H

#include "access/attnum.h"
#include "nodes/pg_list.h"
#include "utils/relcache.h"
#include "utils/snapshot.h"

typedef struct LsiValidIndex {
    Oid id;
    AttrNumber primary_column; /* if it is a primary key of one column, else InvalidAttrNumber */
} LsiValidIndex;

/* From the caches, or NIL if any index is not valid. It may list an index beside its successor. */
extern List *lsi_cached_indexes(Relation table);

/* From the catalog, as one snapshot sees them. */
extern List *lsi_valid_indexes(Relation table, Snapshot snapshot);
extern bool lsi_is_valid_index(Oid index, Snapshot snapshot);

/* The valid index that has taken over the given one's name, or else the given one. */
extern Oid lsi_index_or_successor(Oid given, List *valid, Snapshot snapshot);

/* For an index that the statement's snapshot still sees. Otherwise InvalidOid. */
extern Oid lsi_table_of_dropped_index(Oid index);

#endif
