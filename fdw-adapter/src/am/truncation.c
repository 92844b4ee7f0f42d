/*
 * Truncation takes an exclusive lock, which a standby replays by cancelling its queries on the
 * table. So an index follows the rules that VACUUM has for the table. An access method is not told
 * VACUUM's options, but VACUUM is always the top-level statement, and they can be read there.
 */
#include "postgres.h"

#include "access/table.h"
#include "commands/defrem.h"
#include "commands/vacuum.h"
#include "tcop/pquery.h"
#include "utils/rel.h"

#include "am/truncation.h"
#include "base/compat.h"

/* VACUUM's REL_TRUNCATE_MINIMUM. A journal that upkeep looks after seldom grows so long. */
#define LEAST_PAGES 1000

/* Autovacuum has no portal. */
static List *options_of_statement(void) {
    PlannedStmt *statement = ActivePortal != NULL ? PortalGetPrimaryStmt(ActivePortal) : NULL;
    Node *utility = statement != NULL ? statement->utilityStmt : NULL;

    return utility != NULL && IsA(utility, VacuumStmt) ? ((VacuumStmt *)utility)->options : NIL;
}

bool lsi_vacuum_would_truncate(Relation index, BlockNumber pages) {
    ListCell *cell;

    if (pages < LEAST_PAGES || lsi_snapshots_expire())
        return false;

    Relation table = table_open(index->rd_index->indrelid, NoLock);
    bool truncates = lsi_has_vacuum_truncate(table);
    table_close(table, NoLock);
    foreach (cell, options_of_statement())
        if (strcmp(lfirst_node(DefElem, cell)->defname, "truncate") == 0)
            truncates = defGetBoolean(lfirst_node(DefElem, cell));
    return truncates;
}
