/* What the executor and the planner would check, for scans that go to an index directly. */
#ifndef LSI_SCAN_RIGHTS_H
#define LSI_SCAN_RIGHTS_H

#include "executor/tuptable.h"
#include "nodes/bitmapset.h"
#include "utils/relcache.h"
#include "utils/snapshot.h"

typedef struct LsiPolicies LsiPolicies;

/* Whether the user has USAGE on a schema. True if there is none, which the caller then finds. */
extern bool lsi_may_use_schema(Oid schema, Oid user);

/* Raises an error unless the user may read these columns and those in the key and predicate. */
extern void lsi_check_privileges(Relation table, Relation index, Oid user,
                                 const Bitmapset *columns);

/* Raises an error unless the user owns the table or may read all its rows and columns. */
extern void lsi_check_reads_all(Relation table, Relation index, const char *action);

/* Raises an error if the snapshot can see row versions that the index's build left out. */
extern void lsi_check_snapshot(Relation index, Snapshot snapshot);

/* Returns NULL if no row-level security applies to the user. */
extern LsiPolicies *lsi_policies_begin(Relation table, Oid user, Snapshot snapshot,
                                       MemoryContext context);
extern bool lsi_policies_admit(LsiPolicies *policies, TupleTableSlot *visible_row);
extern bool lsi_policies_are_parallel_unsafe(const LsiPolicies *policies);
extern void lsi_policies_end(LsiPolicies *policies);

#endif
