/* Turns failures into errors that name the cause and the remedy. */
#include "postgres.h"

#include "access/xlog.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/plancache.h"
#include "utils/rel.h"

#include "base/failure.h"

bool lsi_fail(LsiFailure *failure, LsiFailureKind kind, const char *format, ...) {
    char reason[1024];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(reason, sizeof(reason), format, arguments);
    va_end(arguments);
    *failure = (LsiFailure){.kind = kind, .reason = pstrdup(reason)};
    return false;
}

char *lsi_qualified_name(Relation relation) {
    return quote_qualified_identifier(get_namespace_name(RelationGetNamespace(relation)),
                                      RelationGetRelationName(relation));
}

void lsi_raise_mismatch(const LsiFailure *failure) {
    ereport(ERROR, errcode(ERRCODE_FDW_UNABLE_TO_ESTABLISH_CONNECTION),
            errmsg("the parts of pg-lsi are of releases that do not work together"),
            errdetail("Cause: %s.", failure->reason),
            errhint("To upgrade, install the new release, restart the sidecar, run \"lsi install\" "
                    "for each database, and reconnect."));
}

void lsi_raise_refusal(const LsiFailure *failure, const char *index_name) {
    ereport(ERROR, errcode(failure->sqlstate), errmsg("%s", failure->reason),
            *failure->detail ? errdetail("%s", failure->detail) : 0,
            *failure->hint ? errhint("%s", failure->hint) : 0,
            errcontext("learned index \"%s\"", index_name));
}

void lsi_raise(const LsiFailure *failure, Relation index) {
    const char *name = RelationGetRelationName(index);

    if (failure->kind == LSI_REFUSED)
        lsi_raise_refusal(failure, name);

    /* A prepared statement is planned again on its next run, and then avoids this index. */
    ResetPlanCache();

    if (failure->kind == LSI_UNREACHABLE && failure->other_release)
        lsi_raise_mismatch(failure);

    /* Not class 08: connection pools would discard the client's connection, which is fine. */
    if (failure->kind == LSI_UNREACHABLE)
        ereport(ERROR, errcode(ERRCODE_FDW_UNABLE_TO_ESTABLISH_CONNECTION),
                errmsg("the lsi sidecar is unreachable, so index \"%s\" cannot answer", name),
                errdetail("Cause: %s.", failure->reason),
                errhint("Start the sidecar with \"lsi serve\" or \"lsi sandbox start\", then run "
                        "the statement again."));
    ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
            errmsg("index \"%s\" needs a rebuild", name), errdetail("Cause: %s.", failure->reason),
            RecoveryInProgress()
                ? errhint("Query the table in plain SQL, or use the primary server.")
                : errhint("%s REINDEX INDEX %s.",
                          RelationUsesLocalBuffers(index)
                              ? "Run"
                              : "Wait until the sidecar has rebuilt it, or run",
                          lsi_qualified_name(index)));
}
