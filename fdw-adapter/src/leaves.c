/*
 * Finds the partitions under a source, each with its part of the index. A partition is locked
 * before its index is looked up, which keeps REINDEX CONCURRENTLY from dropping the one that we
 * find.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/table.h"
#include "catalog/partition.h"
#include "miscadmin.h"
#include "partitioning/partdesc.h"
#include "utils/rel.h"

#include "source.h"

static Relation open_index_of(Relation partition, Relation parent_index) {
    Oid index = index_get_partition(partition, RelationGetRelid(parent_index));

    if (!OidIsValid(index))
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("index \"%s\" does not cover partition \"%s\"",
                       RelationGetRelationName(parent_index), RelationGetRelationName(partition)),
                errdetail("A partition that is a foreign table has no index on this server."),
                errhint("Query the table in plain SQL, which uses each server's own index."));
    return index_open(index, AccessShareLock);
}

static void close_both(Relation table, Relation index) {
    index_close(index, NoLock);
    table_close(table, NoLock);
}

static List *collect(List *leaves, Relation table, Relation index) {
    if (likely(table->rd_rel->relkind != RELKIND_PARTITIONED_TABLE)) {
        LsiLeaf *leaf = palloc(sizeof(LsiLeaf));

        *leaf = (LsiLeaf){table, index};
        return lappend(leaves, leaf);
    }

    /* Copied, since taking a lock can free the description. */
    PartitionDesc description = RelationGetPartitionDesc(table, true);
    int count = description->nparts;
    Oid *children = palloc(count * sizeof(Oid));

    check_stack_depth();
    for (int i = 0; i < count; i++)
        children[i] = description->oids[i];
    for (int i = 0; i < count; i++) {
        Relation child = try_table_open(children[i], AccessShareLock);

        if (child == NULL)
            continue;

        Relation child_index = open_index_of(child, index);
        leaves = collect(leaves, child, child_index);
        if (child->rd_rel->relkind == RELKIND_PARTITIONED_TABLE)
            close_both(child, child_index);
    }
    pfree(children);
    return leaves;
}

List *lsi_leaves_open(const LsiSource *source) {
    return collect(NIL, source->table, source->index);
}

void lsi_leaves_close(List *leaves, Relation table) {
    ListCell *cell;

    foreach (cell, leaves) {
        const LsiLeaf *leaf = lfirst(cell);

        if (leaf->table != table)
            close_both(leaf->table, leaf->index);
    }
    list_free_deep(leaves);
}
