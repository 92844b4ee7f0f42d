/* lsi_sidecar(): whether the sidecar answers, and its release. It takes no locks. */
#include "postgres.h"

#include "access/htup_details.h"
#include "funcapi.h"
#include "utils/builtins.h"

#include "call.h"

PG_FUNCTION_INFO_V1(lsi_sidecar);

enum {
    VERSION,
    REASON,
    COLUMNS
};

static bool ask_version(char **version, LsiFailure *failure) {
    LsiReader reply;

    lsi_request(LSI_GET_VERSION);
    if (!lsi_call(NULL, &reply, failure))
        return false;
    *version = lsi_get_string(&reply);
    return lsi_reply_ok(&reply, failure);
}

Datum lsi_sidecar(PG_FUNCTION_ARGS) {
    Datum values[COLUMNS] = {0};
    bool nulls[COLUMNS] = {true, true};
    TupleDesc columns;
    LsiFailure failure;
    char *version = NULL;

    if (get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE)
        elog(ERROR, "lsi_sidecar must return a row");

    bool answers = ask_version(&version, &failure);
    int known = answers ? VERSION : REASON;
    values[known] = CStringGetTextDatum(answers ? version : failure.reason);
    nulls[known] = false;
    PG_RETURN_DATUM(HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(columns), values, nulls)));
}
