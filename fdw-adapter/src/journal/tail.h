/* The journal's records after the sidecar's mark, which a scan merges into the sidecar's answer. */
#ifndef LSI_JOURNAL_TAIL_H
#define LSI_JOURNAL_TAIL_H

#include "journal/journal.h"

/* A scan that finds more records than this has the sidecar apply them first. */
#define LSI_MAX_TAIL 512

typedef struct LsiTailInsert {
    int64 rank; /* of its distance, or 0 */
    int record;
} LsiTailInsert;

typedef struct LsiTail {
    MemoryContext context;
    LsiEntryFormat format; /* that the buffers were made for */
    LsiBatch records;
    LsiBatch merged;

    /* Those that match the query: entries that the sidecar lacks, and that it should not have. */
    LsiTailInsert *inserts;
    int insert_count;
    int next_insert;
    uint64 *deletes;
    int delete_count;
} LsiTail;

static inline void lsi_tail_clear(LsiTail *tail) {
    tail->insert_count = tail->next_insert = tail->delete_count = 0;
}

static inline bool lsi_tail_matters(const LsiTail *tail) {
    return tail->insert_count > 0 || tail->delete_count > 0;
}

/* Reads from the reader's place to position end, which is at most LSI_MAX_TAIL further. */
extern LsiJournalStatus lsi_tail_load(LsiTail *tail, LsiJournalReader *reader, uint64 end,
                                      const LsiQuery *query, LsiFailure *failure);

/* Returns the next batch of the sidecar's with the tail applied. If ordered, it has coordinates. */
extern LsiBatch lsi_tail_merge(LsiTail *tail, const LsiQuery *query, const LsiBatch *batch,
                               bool last);

#endif
