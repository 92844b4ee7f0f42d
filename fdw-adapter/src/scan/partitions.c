/*
 * Finds the partitions under a source, each with its own index. The partitions are locked
 * before their indexes are looked up, which keeps REINDEX CONCURRENTLY from dropping those that we
 * find. One scan of pg_inherits finds them all, and so sees each on one side of its swap.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/table.h"
#include "catalog/index.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "partitioning/partdesc.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/rel.h"

#include "scan/source.h"

typedef struct IndexPartition {
    Oid table; /* first, for oid_cmp */
    Oid index;
} IndexPartition;

/* Sorted by table. */
static IndexPartition *partitions_of(Relation parent_index, int *count) {
    List *indexes = find_inheritance_children(RelationGetRelid(parent_index), NoLock);
    IndexPartition *found = palloc(list_length(indexes) * sizeof(IndexPartition));

    *count = list_length(indexes);
    for (int i = 0; i < *count; i++)
        found[i] = (IndexPartition){IndexGetRelation(list_nth_oid(indexes, i), true),
                                    list_nth_oid(indexes, i)};
    qsort(found, *count, sizeof(IndexPartition), oid_cmp);
    list_free(indexes);
    return found;
}

static Relation open_index_of(Relation partition, Relation parent_index,
                              const IndexPartition *indexes, int count) {
    const IndexPartition *found =
        bsearch(&RelationGetRelid(partition), indexes, count, sizeof(IndexPartition), oid_cmp);

    if (found == NULL)
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("index \"%s\" does not cover partition \"%s\"",
                       RelationGetRelationName(parent_index), RelationGetRelationName(partition)),
                errdetail("A partition that is a foreign table has no index on this server."),
                errhint("Query the table in plain SQL, which uses each server's own index."));
    return index_open(found->index, AccessShareLock);
}

static void close_both(Relation table, Relation index) {
    index_close(index, NoLock);
    table_close(table, NoLock);
}

static List *collect(List *partitions, Relation table, Relation index) {
    if (likely(table->rd_rel->relkind != RELKIND_PARTITIONED_TABLE)) {
        LsiPartition *partition = palloc(sizeof(LsiPartition));

        *partition = (LsiPartition){table, index};
        return lappend(partitions, partition);
    }

    /* Copied, since taking a lock can free the description. */
    PartitionDesc description = RelationGetPartitionDesc(table, true);
    int count = description->nparts;
    Oid *children = palloc(count * sizeof(Oid));

    check_stack_depth();
    for (int i = 0; i < count; i++)
        children[i] = description->oids[i];
    for (int i = 0; i < count; i++)
        LockRelationOid(children[i], AccessShareLock);

    int index_count;
    IndexPartition *indexes = partitions_of(index, &index_count);
    for (int i = 0; i < count; i++) {
        Relation child = try_table_open(children[i], NoLock);

        if (child == NULL)
            continue;

        Relation child_index = open_index_of(child, index, indexes, index_count);
        partitions = collect(partitions, child, child_index);
        if (child->rd_rel->relkind == RELKIND_PARTITIONED_TABLE)
            close_both(child, child_index);
    }
    pfree(indexes);
    pfree(children);
    return partitions;
}

List *lsi_partitions_open(const LsiSource *source) {
    return collect(NIL, source->table, source->index);
}

void lsi_partitions_close(List *partitions, Relation table) {
    ListCell *cell;

    foreach (cell, partitions) {
        const LsiPartition *partition = lfirst(cell);

        if (partition->table != table)
            close_both(partition->table, partition->index);
    }
    list_free_deep(partitions);
}
