/* The access method's handler. */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_amop.h"
#include "catalog/pg_opclass.h"
#include "commands/vacuum.h"
#include "utils/catcache.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

#include "am/am.h"
#include "journal/indexcache.h"
#include "key/key_type.h"

PG_FUNCTION_INFO_V1(lsi_handler);

static bool can_return(Relation index, int column) {
    return lsi_can_return(&lsi_index_cache(index)->desc, column - 1);
}

/* This is not told the kind, so options.c checks the options. */
static bytea *parse_options(Datum options, bool validate) {
    return NULL;
}

static bool has_distance(Oid index, int column) {
    Oid class = get_index_column_opclass(index, column), family, type;
    bool found = false;

    /* An included column has no operator class. */
    if (!OidIsValid(class) || !get_opclass_opfamily_and_input_type(class, &family, &type))
        return false;

    CatCList *members = SearchSysCacheList1(AMOPSTRATEGY, ObjectIdGetDatum(family));
    for (int i = 0; i < members->n_members; i++) {
        Form_pg_amop member = (Form_pg_amop)GETSTRUCT(&members->members[i]->tuple);

        found |= member->amoppurpose == AMOP_ORDER && member->amoplefttype == type;
    }
    ReleaseCatCacheList(members);
    return found;
}

/* Answers where PostgreSQL cannot tell from the handler's flags, or would be wrong. */
static bool get_property(Oid index, int column, IndexAMProperty property, const char *name,
                         bool *value, bool *is_null) {
    if (property == AMPROP_DISTANCE_ORDERABLE && column > 0)
        *value = has_distance(index, column);
    else if (property == AMPROP_CAN_EXCLUDE && !OidIsValid(index))
        *value = false;
    else
        return false;
    return true;
}

static bool validate_class(Oid class) {
    HeapTuple tuple = SearchSysCache1(CLAOID, ObjectIdGetDatum(class));
    bool valid = true;

    if (!HeapTupleIsValid(tuple))
        elog(ERROR, "cache lookup failed for operator class %u", class);

    Oid family = ((Form_pg_opclass)GETSTRUCT(tuple))->opcfamily;
    CatCList *members = SearchSysCacheList1(AMOPSTRATEGY, ObjectIdGetDatum(family));
    for (int i = 0; i < members->n_members; i++) {
        Form_pg_amop member = (Form_pg_amop)GETSTRUCT(&members->members[i]->tuple);
        const LsiKeyType *type = lsi_key_type_of(family, member->amoplefttype);

        if (type == NULL || !type->knows_operator(member->amopstrategy, member->amoprighttype)) {
            ereport(INFO, errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
                    errmsg("learned indexes do not know operator %s with strategy %d",
                           format_operator(member->amopopr), member->amopstrategy));
            valid = false;
        }
    }
    ReleaseCatCacheList(members);
    ReleaseSysCache(tuple);
    return valid;
}

Datum lsi_handler(PG_FUNCTION_ARGS) {
    IndexAmRoutine *am = makeNode(IndexAmRoutine);

    am->amsupport = LSI_SUPPORT_FUNCTIONS;
    am->amcanorderbyop = true;
    am->amcanmulticol = true;
    am->amoptionalkey = true;
    am->amsearchnulls = true;
    am->amcaninclude = true;
    am->amparallelvacuumoptions = VACUUM_OPTION_NO_PARALLEL;

    am->ambuild = lsi_build;
    am->ambuildempty = lsi_build_empty;
    am->aminsert = lsi_insert;
    am->ambulkdelete = lsi_bulk_delete;
    am->amvacuumcleanup = lsi_vacuum_cleanup;
    am->amcanreturn = can_return;
    am->amcostestimate = lsi_cost_estimate;
    am->amoptions = parse_options;
    am->amproperty = get_property;
    am->ambuildphasename = lsi_build_phase_name;
    am->amvalidate = validate_class;
    am->ambeginscan = lsi_begin_scan;
    am->amrescan = lsi_rescan;
    am->amgettuple = lsi_get_tuple;
    am->amgetbitmap = lsi_get_bitmap;
    am->amendscan = lsi_end_scan;
    PG_RETURN_POINTER(am);
}
