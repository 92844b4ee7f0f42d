/*
 * The journal's pages, for its writer and its reader.
 *
 * They form a ring: the page after the newest is the oldest, and is reused once it is trimmed.
 * Positions only grow, so a reader can tell a reused page by its first position, and needs to lock
 * just one page at a time. Records follow the header up to pd_lower, each in 8-byte words:
 *
 *     stamp after this record | row id, with LSI_DELETED | coordinates | payload lanes
 */
#ifndef LSI_JOURNAL_PAGE_H
#define LSI_JOURNAL_PAGE_H

#include "storage/bufpage.h"

#include "base/entry.h"

#define LSI_JOURNAL_MAGIC 0x4a49534c /* "LSIJ"; the metapage has the format's version */

typedef struct LsiJournalPage {
    uint32 magic;
    uint32 record_words;
    BlockNumber previous; /* the page that was newest when this one was begun */
    BlockNumber next;
    LsiMark before; /* the first record */
    uint64 words[FLEXIBLE_ARRAY_MEMBER];
} LsiJournalPage;

static inline int lsi_record_words(const LsiEntryFormat *format) {
    return 2 + format->dimensions + format->lanes;
}

static inline LsiJournalPage *lsi_journal_page(Page page) {
    return (LsiJournalPage *)PageGetContents(page);
}

/* How many records a page holds, or -1 if it is no journal page for this entry format. */
static inline int lsi_records_on(Page page, const LsiEntryFormat *format) {
    const LsiJournalPage *header = lsi_journal_page(page);
    int bytes = ((PageHeader)page)->pd_lower - (int)((const char *)header->words - page);
    int record_bytes = lsi_record_words(format) * sizeof(uint64);

    return header->magic == LSI_JOURNAL_MAGIC && header->record_words == lsi_record_words(format) &&
                   bytes >= 0 && bytes % record_bytes == 0 && ((PageHeader)page)->pd_lower <= BLCKSZ
               ? bytes / record_bytes
               : -1;
}

/* Chains a record, given without its stamp, to the stamp before it. It is also its checksum. */
static inline uint64 lsi_next_stamp(uint64 stamp, const uint64 *words, int count) {
    for (int i = 0; i < count; i++) {
        stamp = (stamp + words[i] + 1) * UINT64CONST(0x9e3779b97f4a7c15);
        stamp ^= stamp >> 29;
    }
    return stamp;
}

#endif
