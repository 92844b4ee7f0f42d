/*
 * A wrong option is refused by the statement that gives it. One that is stored all the same, as
 * when the sidecar was away, must not fail a later TRUNCATE, rebuild or restore, so builds leave it
 * out.
 *
 * The sidecar judges options when a build begins, and a check is a build that goes no further. The
 * amoptions callback cannot ask for one, since it is not told the kind; the object access hook is.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/reloptions.h"
#include "catalog/objectaccess.h"
#include "catalog/pg_class.h"
#include "catalog/pg_index.h"
#include "commands/defrem.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "am/options.h"
#include "base/catalog.h"
#include "journal/indexcache.h"

static object_access_hook_type next_access_hook;

static List *options_in(HeapTuple class_row) {
    bool none = true;
    Datum stored = HeapTupleIsValid(class_row)
                       ? SysCacheGetAttr(RELOID, class_row, Anum_pg_class_reloptions, &none)
                       : 0;

    return none ? NIL : untransformRelOptions(stored);
}

/* As they were before the running command. */
static List *stored_options(Oid index) {
    return options_in(SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(index)));
}

static bool is_wrong_value(const LsiFailure *failure) {
    return failure->kind == LSI_REFUSED && failure->sqlstate == ERRCODE_INVALID_PARAMETER_VALUE;
}

/* Begins a build with the stored options that are right, which it puts in right. */
static bool begin_leniently(LsiConnection *connection, const LsiBuildRequest *request, List *stored,
                            List **right, LsiFailure *failure) {
    ListCell *cell;

    *right = stored;
    if (lsi_build_begin(connection, request, stored, failure))
        return true;

    /* The kind may refuse the key, whatever the options. */
    *right = NIL;
    if (stored == NIL || !is_wrong_value(failure) ||
        !lsi_build_begin(connection, request, NIL, failure))
        return false;
    foreach (cell, stored) {
        const char *name = lfirst_node(DefElem, cell)->defname;

        *right = lappend(*right, lfirst(cell));
        if (lsi_build_begin(connection, request, *right, failure))
            continue;
        if (!is_wrong_value(failure))
            return false;
        *right = list_delete_last(*right);
        ereport(WARNING, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("option \"%s\" of index \"%s\" is ignored", name, request->index_name),
                errdetail("Cause: %s.", failure->reason),
                errhint("Remove it with ALTER INDEX %s RESET (%s).",
                        quote_identifier(request->index_name), quote_identifier(name)));
    }
    return lsi_build_begin(connection, request, *right, failure);
}

bool lsi_begin_with_options(LsiConnection *connection, const LsiBuildRequest *request, Oid index,
                            LsiFailure *failure) {
    List *right;

    return begin_leniently(connection, request, stored_options(index), &right, failure);
}

/* Raises an error if the given options are wrong. False if the sidecar could not judge them. */
static bool ask_sidecar(LsiConnection *connection, const LsiBuildRequest *request, List *kept,
                        List *given, LsiFailure *failure) {
    List *right;

    if (!lsi_connection_open(connection, failure) ||
        !begin_leniently(connection, request, kept, &right, failure))
        return false;
    if (lsi_build_begin(connection, request, list_concat_copy(right, given), failure))
        return true;
    if (is_wrong_value(failure))
        lsi_raise_refusal(failure, request->index_name);
    return false;
}

static bool judge(Form_pg_class index, List *kept, List *given, LsiFailure *failure) {
    int keys = ((Form_pg_index)GETSTRUCT(lsi_index_row(index->oid, SnapshotSelf)))->indnkeyatts;
    LsiBuildRequest request = {.index_name = NameStr(index->relname),
                               .kind = get_am_name(index->relam),
                               .format.dimensions = Max(2, keys)};
    LsiConnection *connection = palloc0(sizeof(LsiConnection));
    volatile bool judged = false;

    lsi_make_build_id(&request.id);
    PG_TRY();
    { judged = ask_sidecar(connection, &request, kept, given, failure); }
    PG_FINALLY();
    { lsi_connection_close(connection); }
    PG_END_TRY();
    return judged;
}

/* REINDEX CONCURRENTLY does not call its copy internal, but gives it this label and maybe a number.
 */
static bool is_concurrent_copy(const char *name) {
    const char *label = strrchr(name, '_');

    return label != NULL && strncmp(label, "_ccnew", strlen("_ccnew")) == 0;
}

/* The command's own change to pg_class is not visible yet, but to SnapshotSelf. */
static void check_options(Oid relation, bool is_new) {
    HeapTuple tuple = lsi_class_row(relation, SnapshotSelf);
    Form_pg_class row = HeapTupleIsValid(tuple) ? (Form_pg_class)GETSTRUCT(tuple) : NULL;
    LsiFailure failure;

    if (row == NULL || (row->relkind != RELKIND_INDEX && row->relkind != RELKIND_PARTITIONED_INDEX))
        return;

    List *options = options_in(tuple);
    List *given = is_new ? options : list_difference(options, stored_options(relation));
    if (given == NIL || !lsi_is_learned(row->relam) ||
        (is_new && is_concurrent_copy(NameStr(row->relname))))
        return;

    /* A new index's build has its own warning, and its own errors for a wrong key. */
    if (!judge(row, list_difference(options, given), given, &failure) && !is_new)
        ereport(WARNING, errcode(ERRCODE_FDW_UNABLE_TO_ESTABLISH_CONNECTION),
                errmsg("the lsi sidecar could not check the options of index \"%s\"",
                       NameStr(row->relname)),
                errdetail("Cause: %s.", failure.reason),
                errhint("The next build checks them, and ignores any that is wrong."));
}

/*
 * An index that is made internally, for a partition or a rewrite, copies another's options. So does
 * one in a dump, which is known by its turning check_function_bodies off.
 */
static void on_access(ObjectAccessType access, Oid catalog, Oid object, int column, void *details) {
    if (next_access_hook != NULL)
        next_access_hook(access, catalog, object, column, details);
    if (catalog != RelationRelationId || column != 0)
        return;
    if (access == OAT_POST_CREATE && !((ObjectAccessPostCreate *)details)->is_internal &&
        check_function_bodies)
        check_options(object, true);
    else if (access == OAT_POST_ALTER && !((ObjectAccessPostAlter *)details)->is_internal)
        check_options(object, false);
}

void lsi_watch_options(void) {
    next_access_hook = object_access_hook;
    object_access_hook = on_access;
}
