/* What all query functions share. One C function serves every kind; its SQL name tells which. */
#ifndef LSI_FUNCTIONS_CALLSITE_H
#define LSI_FUNCTIONS_CALLSITE_H

#include "fmgr.h"

#include "scan/source_scan.h"

/* What a function returns. After the coordinates, an ordered query adds the distance. */
typedef enum LsiOutput {
    LSI_COUNT,
    LSI_ID_X_Y,
    LSI_ID_COORDINATES,
    LSI_WHOLE_ROWS
} LsiOutput;

/* Kept in fn_extra, so that a call in a loop allocates and looks up next to nothing. */
typedef struct LsiCallSite {
    char *kind;
    LsiOutput output;
    LsiSource source;
    LsiSourceScan *scans;
    LsiQuery query;
} LsiCallSite;

/* Opens the source for this user, with a query that matches everything. */
extern LsiCallSite *lsi_call_begin(FunctionCallInfo fcinfo, Oid relation, LsiOutput output);

/* Runs the query up to its limit, closes the source, and gives the function's return value. */
extern Datum lsi_call_finish(FunctionCallInfo fcinfo, LsiCallSite *site);

#endif
