/* Each catalog is locked only while it is read. */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_class.h"
#include "catalog/pg_index.h"
#include "utils/fmgroids.h"

#include "base/catalog.h"

List *lsi_catalog_rows(Oid catalog, Oid index, AttrNumber column, Oid value, Snapshot snapshot) {
    Relation relation = table_open(catalog, AccessShareLock);
    List *rows = NIL;
    ScanKeyData key;
    HeapTuple row;

    ScanKeyInit(&key, column, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(value));

    SysScanDesc scan = systable_beginscan(relation, index, true, snapshot, 1, &key);
    while ((row = systable_getnext(scan)) != NULL)
        rows = lappend(rows, heap_copytuple(row));
    systable_endscan(scan);
    table_close(relation, AccessShareLock);
    return rows;
}

static HeapTuple first_of(List *rows) {
    return rows != NIL ? linitial(rows) : NULL;
}

HeapTuple lsi_class_row(Oid relation, Snapshot snapshot) {
    return first_of(lsi_catalog_rows(RelationRelationId, ClassOidIndexId, Anum_pg_class_oid,
                                     relation, snapshot));
}

HeapTuple lsi_index_row(Oid index, Snapshot snapshot) {
    return first_of(lsi_catalog_rows(IndexRelationId, IndexRelidIndexId, Anum_pg_index_indexrelid,
                                     index, snapshot));
}
