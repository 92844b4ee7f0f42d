/* What a backend remembers about an index, until its relcache entry is invalidated. */
#ifndef LSI_JOURNAL_INDEXCACHE_H
#define LSI_JOURNAL_INDEXCACHE_H

#include "key/entry_desc.h"

#define LSI_RECENT_WINDOWS 5

/* The sidecar's estimate for a window. */
typedef struct LsiWindowSize {
    uint64 planning; /* in which it was asked for */
    double low[LSI_MAX_DIMENSIONS];
    double high[LSI_MAX_DIMENSIONS];
    double entries;
    double pages;
    LsiMark mark;
} LsiWindowSize;

typedef struct LsiIndexCache {
    LsiEntryDesc desc;

    /* The sidecar's answers to the planning verbs that do not depend on a query. */
    bool knows_abilities;
    bool can_sort;
    bool can_limit;

    /* Planning one query asks for the same window several times. */
    LsiWindowSize last_size;

    /* The entries expected in the latest windows that were known when planned. */
    double recent_entries[LSI_RECENT_WINDOWS];
    uint32 windows_planned;

    /* An index scan is not told its LIMIT, so it guesses that of the last nearest-first scan. */
    uint32 recent_neighbours;
} LsiIndexCache;

/* The pointer is good until the next catalog access or lock. */
extern LsiIndexCache *lsi_index_cache(Relation index);

/* Whether an index access method is one of ours. */
extern bool lsi_is_learned(Oid access_method);

#endif
