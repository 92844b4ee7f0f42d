/* The protocol's verbs, but for a build's rows and end. Each returns false on a failure. */
#ifndef LSI_CLIENT_VERBS_H
#define LSI_CLIENT_VERBS_H

#include "nodes/pg_list.h"
#include "utils/uuid.h"

#include "client/request.h"

#define LSI_MAX_CURSORS 4096

/* A query on one build of an index. */
typedef struct LsiScanRequest {
    const pg_uuid_t *build;
    const LsiQuery *query;
    bool count;
} LsiScanRequest;

/* Which cursor to read, and how. */
typedef struct LsiFetch {
    const LsiEntryFormat *format;
    uint32 cursor;
    uint32 columns;
    uint32 rows;
    uint32 ahead;
    StringInfo buffer; /* holds the result's batch */
} LsiFetch;

typedef struct LsiResult {
    bool last;
    bool ignored_origin_box;
    uint64 pages;
    uint64 total;
    LsiMark mark;
    LsiBatch batch;
} LsiResult;

typedef struct LsiDescription {
    uint64 size_bytes;
    uint64 model_bytes;
    LsiMark mark;
} LsiDescription;

/* Consecutive journal records. */
typedef struct LsiChange {
    const pg_uuid_t *build;
    const LsiEntryFormat *format;
    const LsiBatch *records;
    LsiMark from;
    uint64 stamp_after;
    bool more;
} LsiChange;

typedef struct LsiBuildRequest {
    const char *index_name; /* for messages */
    pg_uuid_t id;
    Oid relfilenode;
    bool temporary;
    const char *kind;
    LsiEntryFormat format;
    double rows; /* a guess */
} LsiBuildRequest;

extern void lsi_make_build_id(pg_uuid_t *id);

/* On a connection of the caller's own, where it replaces any earlier build. The options are
 * DefElems. */
extern bool lsi_build_begin(LsiConnection *connection, const LsiBuildRequest *request,
                            List *options, LsiFailure *failure);

extern bool lsi_get_rel_size(const LsiScanRequest *request, double *entries, double *pages,
                             LsiMark *mark, LsiFailure *failure);

/* For LSI_CAN_SORT and LSI_CAN_LIMIT. */
extern bool lsi_can(LsiVerb verb, const LsiScanRequest *request, bool *can, LsiFailure *failure);

extern bool lsi_explain(const LsiScanRequest *request, char **line, LsiFailure *failure);
extern bool lsi_execute(const LsiScanRequest *request, const LsiFetch *fetch, LsiResult *result,
                        LsiFailure *failure);
extern bool lsi_fetch(uint64 connection_number, const LsiFetch *fetch, LsiResult *result,
                      LsiFailure *failure);
extern bool lsi_import_schema(const pg_uuid_t *build, LsiDescription *description,
                              LsiFailure *failure);
extern bool lsi_apply(const LsiChange *change, LsiMark *reached, LsiFailure *failure);
extern bool lsi_make_durable(const pg_uuid_t *build, LsiMark *durable, LsiFailure *failure);
extern bool lsi_verify_files(const pg_uuid_t *build, LsiFailure *failure);
extern bool lsi_identify(pg_uuid_t *sidecar, LsiFailure *failure);

#endif
