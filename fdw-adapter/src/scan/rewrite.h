/* Keeps a statement that waited for a table's rewrite from finding the table empty. */
#ifndef LSI_SCAN_REWRITE_H
#define LSI_SCAN_REWRITE_H

#include "utils/relcache.h"
#include "utils/snapshot.h"

/* A registered snapshot to read the locked table by, or NULL if the statement's own will do. */
extern Snapshot lsi_snapshot_after_rewrite(Relation table, Snapshot statement);

#endif
