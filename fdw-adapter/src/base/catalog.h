/* Reads the catalogs as a given snapshot sees them, which the caches cannot. */
#ifndef LSI_BASE_CATALOG_H
#define LSI_BASE_CATALOG_H

#include "access/htup.h"
#include "nodes/pg_list.h"
#include "utils/snapshot.h"

/* Copies of the rows whose column holds this OID, found through one of the catalog's indexes. */
extern List *lsi_catalog_rows(Oid catalog, Oid index, AttrNumber column, Oid value,
                              Snapshot snapshot);

/* A copy of a relation's row in pg_class or pg_index, or NULL. */
extern HeapTuple lsi_class_row(Oid relation, Snapshot snapshot);
extern HeapTuple lsi_index_row(Oid index, Snapshot snapshot);

#endif
