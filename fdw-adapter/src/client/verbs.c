/* Encodes each verb's request and decodes its reply, in the order of docs/protocol.md. */
#include "postgres.h"

#include "access/xact.h"
#include "commands/defrem.h"
#include "miscadmin.h"

#include "base/settings.h"
#include "client/verbs.h"

#define SCAN_ORDERED 1
#define SCAN_APPROXIMATE 2
#define SCAN_COUNT 4
#define SCAN_ON_SPHERE 8
#define SCAN_KEEPS_ODD 16

#define QUAL_RANGE 1
#define QUAL_POLYGON 2
#define QUAL_ANY_BOX 3
#define QUAL_ORIGIN_BOX 4

#define UPLOAD_BYTES (LSI_MAX_FRAME_BYTES - 256)

/* Bits in a result's set of enforced quals. */
typedef struct Quals {
    uint32 required;   /* every sidecar of this protocol version knows these */
    uint32 origin_box; /* one of release 0.1.0 does not know this */
} Quals;

static Quals put_scan(StringInfo frame, const LsiScanRequest *request) {
    const LsiQuery *query = request->query;
    int origin_axes = query->ordered ? query->dimensions : 0;
    int quals = query->polygon != NULL;

    lsi_put_bytes(frame, request->build, UUID_LEN);
    lsi_put_u32(frame, (query->ordered ? SCAN_ORDERED : 0) |
                           (query->approximate ? SCAN_APPROXIMATE : 0) |
                           (request->count ? SCAN_COUNT : 0) |
                           (query->ordered && query->on_sphere ? SCAN_ON_SPHERE : 0) |
                           (query->keeps_odd ? SCAN_KEEPS_ODD : 0));
    lsi_put_u32(frame, query->limit);
    lsi_put_u32(frame, origin_axes);
    lsi_put_bytes(frame, query->origin, origin_axes * sizeof(double));

    for (int axis = 0; axis < query->dimensions; axis++)
        quals += lsi_query_bounds_axis(query, axis);
    lsi_put_u32(frame, quals + (query->box_count > 0) + query->from_box);
    for (int axis = 0; axis < query->dimensions; axis++) {
        if (!lsi_query_bounds_axis(query, axis))
            continue;
        lsi_put_u32(frame, QUAL_RANGE);
        lsi_put_u32(frame, sizeof(uint32) + 2 * sizeof(double));
        lsi_put_u32(frame, axis);
        lsi_put_f64(frame, query->low[axis]);
        lsi_put_f64(frame, query->high[axis]);
    }
    if (query->polygon != NULL) {
        lsi_put_u32(frame, QUAL_POLYGON);
        lsi_put_u32(frame, 0);
    }
    if (query->box_count > 0) {
        int bytes = query->box_count * 2 * query->dimensions * sizeof(double);

        lsi_put_u32(frame, QUAL_ANY_BOX);
        lsi_put_u32(frame, bytes);
        lsi_put_bytes(frame, query->boxes, bytes);
    }
    if (query->from_box) {
        lsi_put_u32(frame, QUAL_ORIGIN_BOX);
        lsi_put_u32(frame, sizeof(query->origin_box));
        lsi_put_bytes(frame, query->origin_box, sizeof(query->origin_box));
    }
    return (Quals){query->keeps_odd ? 0 : (1U << quals) - 1,
                   (uint32)query->from_box << (quals + (query->box_count > 0))};
}

static bool request_with_scan(LsiVerb verb, const LsiScanRequest *request, LsiReply *reply,
                              LsiFailure *failure) {
    put_scan(lsi_begin_request(verb), request);
    return lsi_send_request(NULL, reply, failure);
}

bool lsi_get_rel_size(const LsiScanRequest *request, double *entries, double *pages, LsiMark *mark,
                      LsiFailure *failure) {
    LsiReply reply;

    if (!request_with_scan(LSI_GET_REL_SIZE, request, &reply, failure))
        return false;
    *entries = lsi_get_estimate(&reply);
    *pages = lsi_get_estimate(&reply);
    *mark = lsi_get_mark(&reply);
    return lsi_reply_ok(&reply, failure);
}

bool lsi_can(LsiVerb verb, const LsiScanRequest *request, bool *can, LsiFailure *failure) {
    LsiReply reply;

    if (!request_with_scan(verb, request, &reply, failure))
        return false;
    *can = lsi_get_u32(&reply) != 0;
    return lsi_reply_ok(&reply, failure);
}

bool lsi_explain(const LsiScanRequest *request, char **line, LsiFailure *failure) {
    LsiReply reply;

    if (!request_with_scan(LSI_EXPLAIN, request, &reply, failure))
        return false;
    *line = lsi_get_string(&reply);
    return lsi_reply_ok(&reply, failure);
}

static bool get_result(LsiReply *reply, Quals quals, const LsiFetch *fetch, LsiResult *result,
                       LsiFailure *failure) {
    result->last = lsi_get_u32(reply) != 0;

    uint32 enforced = lsi_get_u32(reply);
    reply->malformed |= (enforced & quals.required) != quals.required;
    result->ignored_origin_box = (enforced & quals.origin_box) != quals.origin_box;
    result->pages = lsi_get_u64(reply);
    result->total = lsi_get_u64(reply);
    result->mark = lsi_get_mark(reply);
    lsi_get_batch(reply, fetch->format, fetch->columns, &result->batch);
    return lsi_reply_ok(reply, failure);
}

static bool upload(const char *bytes, int length, LsiFailure *failure) {
    int offset = 0;

    do {
        StringInfo frame = lsi_begin_request(LSI_UPLOAD);
        int part = Min(length - offset, UPLOAD_BYTES);
        LsiReply reply;

        lsi_put_u32(frame, offset);
        lsi_put_u32(frame, part);
        lsi_put_bytes(frame, bytes + offset, part);
        if (!lsi_send_request(NULL, &reply, failure))
            return false;
        offset += part;
    } while (offset < length);
    return true;
}

bool lsi_execute(const LsiScanRequest *request, const LsiFetch *fetch, LsiResult *result,
                 LsiFailure *failure) {
    if (request->query->polygon != NULL &&
        !upload(request->query->polygon, request->query->polygon_bytes, failure))
        return false;

    StringInfo frame = lsi_begin_request(LSI_EXECUTE);
    LsiReply reply;

    lsi_put_u32(frame, fetch->cursor);
    lsi_put_u32(frame, fetch->columns);
    lsi_put_u32(frame, fetch->rows);
    lsi_put_u32(frame, fetch->ahead);

    Quals quals = put_scan(frame, request);
    return lsi_send_request(fetch->buffer, &reply, failure) &&
           get_result(&reply, quals, fetch, result, failure);
}

bool lsi_fetch(uint64 connection_number, const LsiFetch *fetch, LsiResult *result,
               LsiFailure *failure) {
    StringInfo frame = lsi_begin_request(LSI_FETCH);
    LsiReply reply;

    lsi_put_u32(frame, fetch->cursor);
    lsi_put_u32(frame, fetch->rows);
    lsi_put_u32(frame, fetch->ahead);
    if (!lsi_send_request_again(connection_number, fetch->buffer, &reply, failure) ||
        !get_result(&reply, (Quals){0}, fetch, result, failure))
        return false;

    /* Empty batches without an end would keep a scan going for ever. */
    reply.malformed = result->batch.count == 0 && !result->last;
    return lsi_reply_ok(&reply, failure);
}

bool lsi_import_schema(const pg_uuid_t *build, LsiDescription *description, LsiFailure *failure) {
    StringInfo frame = lsi_begin_request(LSI_IMPORT_SCHEMA);
    LsiReply reply;

    lsi_put_u32(frame, 1);
    lsi_put_bytes(frame, build, UUID_LEN);
    if (!lsi_send_request(NULL, &reply, failure))
        return false;

    bool usable = lsi_get_u32(&reply) == 0;
    char *kind_or_reason = lsi_get_string(&reply);
    if (!usable)
        return lsi_reply_ok(&reply, failure) &&
               lsi_fail(failure, LSI_NEEDS_REBUILD, "%s", kind_or_reason);
    (void)lsi_get_u32(&reply); /* dimensions, payload bytes and entries, which we know */
    (void)lsi_get_u32(&reply);
    (void)lsi_get_u64(&reply);
    description->size_bytes = lsi_get_u64(&reply);
    description->model_bytes = lsi_get_u64(&reply);
    description->mark = lsi_get_mark(&reply);
    return lsi_reply_ok(&reply, failure);
}

void lsi_make_build_id(pg_uuid_t *id) {
    if (!pg_strong_random(id, UUID_LEN))
        ereport(ERROR, errcode(ERRCODE_INTERNAL_ERROR), errmsg("could not generate a build id"));
}

bool lsi_build_begin(LsiConnection *connection, const LsiBuildRequest *request, List *options,
                     LsiFailure *failure) {
    FullTransactionId builder = GetTopFullTransactionId();
    StringInfo frame = lsi_begin_request(LSI_BUILD_BEGIN);
    LsiReply reply;
    ListCell *cell;

    lsi_put_bytes(frame, &request->id, UUID_LEN);
    lsi_put_u32(frame, MyDatabaseId);
    lsi_put_u32(frame, request->relfilenode);
    lsi_put_u32(frame, request->temporary);
    lsi_put_u64(frame, U64FromFullTransactionId(builder));
    lsi_put_string(frame, request->kind);
    lsi_put_u32(frame, request->format.dimensions);
    lsi_put_u32(frame, request->format.payload_bytes);
    lsi_put_u64(frame, (uint64)request->rows);
    lsi_put_u32(frame, list_length(options));
    foreach (cell, options) {
        lsi_put_string(frame, lfirst_node(DefElem, cell)->defname);
        lsi_put_string(frame, defGetString(lfirst_node(DefElem, cell)));
    }
    return lsi_send_request_on(connection, lsi_timeout_ms, NULL, &reply, failure);
}

static bool request_mark(LsiMark *mark, LsiFailure *failure) {
    LsiReply reply;

    if (!lsi_send_request(NULL, &reply, failure))
        return false;
    *mark = lsi_get_mark(&reply);
    return lsi_reply_ok(&reply, failure);
}

bool lsi_apply(const LsiChange *change, LsiMark *reached, LsiFailure *failure) {
    StringInfo frame = lsi_begin_request(LSI_APPLY);

    lsi_put_bytes(frame, change->build, UUID_LEN);
    lsi_put_bytes(frame, &change->from, sizeof(LsiMark));
    lsi_put_u64(frame, change->stamp_after);
    lsi_put_u32(frame, change->more);
    lsi_put_u32(frame, 0);
    lsi_put_batch(frame, change->format, change->records);
    return request_mark(reached, failure);
}

bool lsi_make_durable(const pg_uuid_t *build, LsiMark *durable, LsiFailure *failure) {
    lsi_put_bytes(lsi_begin_request(LSI_CHECKPOINT), build, UUID_LEN);
    return request_mark(durable, failure);
}

bool lsi_verify_files(const pg_uuid_t *build, LsiFailure *failure) {
    LsiReply reply;

    lsi_put_bytes(lsi_begin_request(LSI_VERIFY), build, UUID_LEN);
    return lsi_send_request(NULL, &reply, failure);
}

bool lsi_identify(pg_uuid_t *sidecar, LsiFailure *failure) {
    LsiReply reply;

    lsi_begin_request(LSI_IDENTIFY);
    if (!lsi_send_request(NULL, &reply, failure))
        return false;
    lsi_get_bytes(&reply, sidecar, UUID_LEN);
    return lsi_reply_ok(&reply, failure);
}
