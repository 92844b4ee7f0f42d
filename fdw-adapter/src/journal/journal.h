/* The journal: an index's inserts and deletes since the sidecar's last checkpoint, in its pages. */
#ifndef LSI_JOURNAL_JOURNAL_H
#define LSI_JOURNAL_JOURNAL_H

#include "journal/meta.h"

typedef struct LsiJournalReader {
    Relation index;
    const LsiEntryFormat *format;
    LsiMark at;        /* before the next record */
    BlockNumber block; /* that holds it */

    /* From the metapage, to check the pages against. */
    BlockNumber blocks;
    LsiMark end;
} LsiJournalReader;

typedef enum LsiJournalStatus {
    LSI_JOURNAL_OK,
    LSI_JOURNAL_TRIMMED, /* the sidecar has moved on since; ask it again */
    LSI_JOURNAL_FAILED
} LsiJournalStatus;

/* Records an insert, or a delete if the row id has LSI_DELETED. A stale index records nothing. */
extern void lsi_journal_append(Relation index, const LsiEntryFormat *format, const LsiEntry *entry);

/*
 * Finds the sidecar's mark in the journal, which proves that its files are of this history, and
 * sets the reader there. meta must have been read before the sidecar was asked.
 */
extern LsiJournalStatus lsi_journal_seek(LsiJournalReader *reader, const LsiMeta *meta,
                                         LsiMark mark, LsiFailure *failure);

/* Fills batch with the next records before position end, as many as it has room for. */
extern LsiJournalStatus lsi_journal_read(LsiJournalReader *reader, uint64 end, LsiBatch *batch,
                                         LsiFailure *failure);

/* Lets the pages before a position be reused. */
extern void lsi_journal_trim(Relation index, uint64 position);

/*
 * Gives an empty journal's pages back to the file system, if nobody else has the index open. It
 * takes an exclusive lock, which standbys replay.
 */
extern void lsi_journal_shrink(Relation index);

#endif
