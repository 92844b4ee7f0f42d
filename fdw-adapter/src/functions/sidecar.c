/* lsi_sidecar(): the sidecar's release, and what is wrong with it. It takes no locks. */
#include "postgres.h"

#include "access/htup_details.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "client/request.h"

PG_FUNCTION_INFO_V1(lsi_sidecar);

enum {
    VERSION,
    REASON,
    COLUMNS
};

/* Why upkeep fails in this database, or NULL. The reply of release 0.1 ends before the list. */
static char *read_trouble(LsiReply *reply) {
    uint32 count = reply->end - reply->at >= sizeof(uint32) ? lsi_get_u32(reply) : 0;

    for (uint32 i = 0; i < count && !reply->malformed; i++) {
        Oid database = lsi_get_u32(reply);
        char *trouble = lsi_get_string(reply);

        if (!OidIsValid(database) || database == MyDatabaseId)
            return trouble;
    }
    return NULL;
}

static bool ask_version(char **version, char **trouble, LsiFailure *failure) {
    LsiReply reply;

    lsi_begin_request(LSI_GET_VERSION);
    if (!lsi_send_request(NULL, &reply, failure))
        return false;
    *version = lsi_get_string(&reply);
    *trouble = read_trouble(&reply);
    return lsi_reply_ok(&reply, failure);
}

Datum lsi_sidecar(PG_FUNCTION_ARGS) {
    Datum values[COLUMNS] = {0};
    bool nulls[COLUMNS];
    TupleDesc columns;
    LsiFailure failure;
    char *version = NULL;
    char *trouble = NULL;

    if (get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE)
        elog(ERROR, "lsi_sidecar must return a row");

    bool answers = ask_version(&version, &trouble, &failure);
    const char *texts[COLUMNS] = {answers ? version : NULL, answers ? trouble : failure.reason};
    for (int column = 0; column < COLUMNS; column++) {
        nulls[column] = texts[column] == NULL;
        if (!nulls[column])
            values[column] = CStringGetTextDatum(texts[column]);
    }
    PG_RETURN_DATUM(HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(columns), values, nulls)));
}
