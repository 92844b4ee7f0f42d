/* Applies the journal to the sidecar's files. Each returns false on a failure. */
#ifndef LSI_JOURNAL_CATCHUP_H
#define LSI_JOURNAL_CATCHUP_H

#include "client/verbs.h"
#include "journal/meta.h"

/* Describes the sidecar's files, and checks that their mark is in this journal. */
extern bool lsi_describe_files(Relation index, const LsiMeta *meta, LsiDescription *description,
                               LsiFailure *failure);

/* Sends all records that the sidecar lacks, and adds their number to applied unless that is NULL.
 */
extern bool lsi_catch_up(Relation index, uint64 *applied, LsiFailure *failure);

/* Has the sidecar make its files durable, and trims the journal up to there. */
extern bool lsi_checkpoint(Relation index, LsiFailure *failure);

#endif
