/* Keeps an LsiIndexCache in the relcache entry's rd_amcache. */
#include "postgres.h"

#include "utils/rel.h"

#include "am/am.h"
#include "journal/indexcache.h"

LsiIndexCache *lsi_index_cache(Relation index) {
    if (unlikely(index->rd_amcache == NULL)) {
        LsiIndexCache cache = {0};

        lsi_layout_of(index, &cache.layout);
        index->rd_amcache = MemoryContextAlloc(index->rd_indexcxt, sizeof(cache));
        memcpy(index->rd_amcache, &cache, sizeof(cache));
    }
    return index->rd_amcache;
}

bool lsi_is_learned(Oid access_method) {
    IndexAmRoutine *routine = GetIndexAmRoutineByAmId(access_method, true);
    bool ours = routine != NULL && routine->ambuild == lsi_build;

    if (routine != NULL)
        pfree(routine);
    return ours;
}
