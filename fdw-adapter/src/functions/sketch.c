/*
 * lsi_sketch: what an index learned, as boxes and circles. Their corners are coordinates of rows,
 * dead ones included, so the caller must be free to read the whole table. It takes the locks
 * of a SELECT.
 */
#include "postgres.h"

#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/geo_decls.h"
#include "utils/tuplestore.h"

#include "journal/catchup.h"
#include "scan/rights.h"
#include "scan/source.h"

PG_FUNCTION_INFO_V1(lsi_sketch);

enum {
    PART,
    LEVEL,
    GROUP,
    PIECES,
    AREA,
    DISC,
    COLUMNS
};

static double get_number(LsiReply *reply) {
    double value;

    lsi_get_bytes(reply, &value, sizeof(value));
    return value;
}

static Point get_point(LsiReply *reply) {
    Point point;

    point.x = get_number(reply);
    point.y = get_number(reply);
    return point;
}

static void put_layer(LsiReply *reply, ReturnSetInfo *result) {
    Datum values[COLUMNS];
    bool nulls[COLUMNS] = {false};
    CIRCLE disc;
    BOX area;

    values[PART] = CStringGetTextDatum(lsi_get_string(reply));
    values[LEVEL] = Int32GetDatum(lsi_get_u32(reply));
    values[AREA] = BoxPGetDatum(&area);
    values[DISC] = CirclePGetDatum(&disc);

    bool is_round = lsi_get_u32(reply) != 0;
    nulls[is_round ? AREA : DISC] = true;
    for (uint32 left = lsi_get_u32(reply); left > 0 && !reply->malformed; left--) {
        values[GROUP] = Int32GetDatum(lsi_get_u32(reply));
        values[PIECES] = Int32GetDatum(lsi_get_u32(reply));
        if (is_round) {
            disc.center = get_point(reply);
            disc.radius = get_number(reply);
            reply->malformed |= !(disc.radius >= 0);
        } else {
            area.low = get_point(reply);
            area.high = get_point(reply);
            reply->malformed |= !(area.low.x <= area.high.x && area.low.y <= area.high.y);
        }
        tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
    }
}

static bool put_sketch(const pg_uuid_t *build, ReturnSetInfo *result, LsiFailure *failure) {
    LsiReply reply;

    lsi_put_bytes(lsi_begin_request(LSI_SKETCH), build, UUID_LEN);
    if (!lsi_send_request(NULL, &reply, failure))
        return false;
    for (uint32 left = lsi_get_u32(&reply); left > 0 && !reply.malformed; left--)
        put_layer(&reply, result);
    return lsi_reply_ok(&reply, failure);
}

Datum lsi_sketch(PG_FUNCTION_ARGS) {
    LsiDescription description;
    LsiSource source = {0};
    LsiFailure failure;
    LsiMeta meta;

    lsi_source_open_index(&source, PG_GETARG_OID(0));
    lsi_check_reads_all(source.table, source.index, "sketch");
    InitMaterializedSRF(fcinfo, 0);
    lsi_meta_read(source.index, &meta);
    if (!lsi_describe_files(source.index, &meta, &description, &failure) ||
        !put_sketch(&meta.build, (ReturnSetInfo *)fcinfo->resultinfo, &failure))
        lsi_raise(&failure, source.index);
    lsi_source_close(&source);
    return (Datum)0;
}
