/* The differences between PostgreSQL versions that a macro cannot hold. */
#include "postgres.h"

#include "optimizer/paths.h"

#include "base/compat.h"

List *lsi_equivalence_members(EquivalenceClass *class, RelOptInfo *rel) {
#if PG_VERSION_NUM >= 180000
    EquivalenceMemberIterator iterator;
    EquivalenceMember *member;
    List *members = NIL;

    setup_eclass_member_iterator(&iterator, class, rel->relids);
    while ((member = eclass_member_iterator_next(&iterator)) != NULL)
        members = lappend(members, member);
    return members;
#else
    return class->ec_members;
#endif
}
