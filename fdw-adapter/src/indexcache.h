/* What a backend remembers about an index, until its relcache entry is invalidated. */
#ifndef LSI_INDEXCACHE_H
#define LSI_INDEXCACHE_H

#include "layout.h"

typedef struct LsiIndexCache {
    LsiLayout layout;

    /* The sidecar's answers to the planning verbs that do not depend on a query. */
    bool knows_abilities;
    bool can_sort;
    bool can_limit;
    double unknown_window_share;

    /* An index scan is not told its LIMIT, so it guesses that of the last nearest-first scan. */
    uint32 recent_neighbours;
} LsiIndexCache;

/* The pointer is good until the next catalog access or lock. */
extern LsiIndexCache *lsi_index_cache(Relation index);

/* Whether an index access method is one of ours. */
extern bool lsi_is_learned(Oid access_method);

#endif
