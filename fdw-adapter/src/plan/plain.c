/* Does what set_plain_rel_pathlist does, which PostgreSQL does not export. */
#include "postgres.h"

#include "optimizer/cost.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"

#include "plan/plain.h"

void lsi_add_plain_paths(PlannerInfo *root, RelOptInfo *rel) {
    int workers =
        rel->consider_parallel && rel->lateral_relids == NULL
            ? compute_parallel_worker(rel, rel->pages, -1, max_parallel_workers_per_gather)
            : 0;

    add_path(rel, create_seqscan_path(root, rel, rel->lateral_relids, 0));
    if (workers > 0)
        add_partial_path(rel, create_seqscan_path(root, rel, NULL, workers));
    create_index_paths(root, rel);
    create_tidscan_paths(root, rel);
}
