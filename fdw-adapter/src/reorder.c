/*
 * Entries arrive by their distance from a point, in our arithmetic. That bounds PostGIS's distance
 * to the real origin from below, for them and all that follow. Each waits in a heap, under its true
 * distance, until the bound has passed it. From a point only near ties wait; from a larger shape,
 * all entries within its reach do.
 */
#include "postgres.h"

#include <float.h>

#include "lib/pairingheap.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "postgis_value.h"
#include "reorder.h"

#define MAX_RESULT_ROWS 4096

/* Far above the rounding on either side. Near the antipode a chord tells angles apart badly. */
#define PLANE_SLACK 1e-12
#define SPHERE_SLACK 1e-6
#define LEAST_ANGLE 1e-12

typedef struct Waiting {
    pairingheap_node node;
    double distance;
    uint64 row;
    double x, y;
    uint64 payload[FLEXIBLE_ARRAY_MEMBER];
} Waiting;

struct LsiReorder {
    MemoryContext context;
    MemoryContext scratch; /* for PostGIS */
    const LsiLayout *layout;
    const LsiQuery *query;
    int32 srid;
    FmgrInfo distance;
    double radius; /* of the sphere, in PostGIS's unit */

    pairingheap waiting;
    int waiting_count;
    int64 passed; /* the rank of a distance that nothing still to come is below */
    bool has_payload;
    LsiBatch result;
    double *distances;
};

static int nearer_first(const pairingheap_node *a, const pairingheap_node *b, void *unused) {
    int64 left = lsi_rank(((const Waiting *)a)->distance);
    int64 right = lsi_rank(((const Waiting *)b)->distance);

    return (left < right) - (left > right);
}

static double measure(LsiReorder *reorder, double x, double y, Datum to) {
    LOCAL_FCINFO(call, 2);
    LsiGisPoint point;

    if (lsi_is_null(y))
        return y;
    InitFunctionCallInfoData(*call, &reorder->distance, 2, InvalidOid, NULL, NULL);
    call->args[0] =
        (NullableDatum){lsi_gis_write(&point, reorder->srid, reorder->query->on_sphere, x, y)};
    call->args[1] = (NullableDatum){to};

    MemoryContext caller = MemoryContextSwitchTo(reorder->scratch);
    Datum distance = FunctionCallInvoke(call);
    MemoryContextSwitchTo(caller);
    MemoryContextReset(reorder->scratch);
    return call->isnull ? lsi_null() : lsi_coordinate(DatumGetFloat8(distance));
}

LsiReorder *lsi_reorder_begin(const LsiLayout *layout, const LsiQuery *query) {
    LsiReorder *reorder = palloc0(sizeof(LsiReorder));
    LsiGisValue origin;
    LsiGisPoint pole;

    reorder->context = CurrentMemoryContext;
    reorder->scratch =
        AllocSetContextCreate(CurrentMemoryContext, "lsi distance", ALLOCSET_DEFAULT_SIZES);
    reorder->layout = layout;
    reorder->query = query;
    reorder->waiting.ph_compare = nearer_first;
    reorder->passed = PG_INT64_MIN;
    fmgr_info(layout->gis.distance, &reorder->distance);

    /* Where the column fixes the SRID, an origin with another gets PostGIS's error. */
    lsi_gis_read(query->gis_origin, &origin);
    reorder->srid = layout->gis.srid > 0 ? layout->gis.srid : origin.srid;
    if (query->on_sphere)
        reorder->radius =
            measure(reorder, 0, 0, lsi_gis_write(&pole, reorder->srid, true, 0, 90)) / M_PI_2;
    return reorder;
}

/* PostGIS's distances in the plane square the differences, and are NULL from FLT_MAX on. */
static void pass(LsiReorder *reorder, const LsiBatch *batch, int entry) {
    const LsiQuery *query = reorder->query;
    double distance = lsi_query_distance(query, batch, entry);
    double bound = distance * (1 - PLANE_SLACK) - query->reach * (1 + PLANE_SLACK);

    if (!isfinite(distance))
        return;
    if (query->on_sphere)
        bound = reorder->radius *
                (2 * asin(Min(1, Max(0, bound / 2))) * (1 - SPHERE_SLACK) - LEAST_ANGLE);
    reorder->passed = lsi_rank(bound < sqrt(DBL_MIN) * 1e9 ? 0 : bound);
}

static void admit(LsiReorder *reorder, const LsiBatch *batch, int entry) {
    int lanes = reorder->has_payload ? reorder->layout->shape.lanes : 0;
    Waiting *waiting =
        MemoryContextAlloc(reorder->context, sizeof(Waiting) + lanes * sizeof(uint64));

    CHECK_FOR_INTERRUPTS();
    waiting->row = batch->rows[entry];
    waiting->x = lsi_batch_coordinate(batch, entry, 0);
    waiting->y = lsi_batch_coordinate(batch, entry, 1);
    for (int lane = 0; lane < lanes; lane++)
        waiting->payload[lane] = batch->payload[lane * batch->stride + entry];
    waiting->distance = measure(reorder, waiting->x, waiting->y, reorder->query->gis_origin);
    pairingheap_add(&reorder->waiting, &waiting->node);
    reorder->waiting_count++;
}

bool lsi_reorder_has_more(const LsiReorder *reorder) {
    return reorder->waiting_count > 0 &&
           lsi_rank(((const Waiting *)reorder->waiting.ph_root)->distance) <= reorder->passed;
}

static void make_room(LsiReorder *reorder, int rows) {
    if (reorder->result.stride >= rows)
        return;

    MemoryContext caller = MemoryContextSwitchTo(reorder->context);
    rows = Min(2 * rows, MAX_RESULT_ROWS);
    lsi_batch_allocate(&reorder->result, &reorder->layout->shape, rows);
    reorder->distances = palloc(rows * sizeof(double));
    MemoryContextSwitchTo(caller);
}

LsiBatch lsi_reorder_next(LsiReorder *reorder, const LsiBatch *batch, bool last) {
    if (batch->count > 0) {
        reorder->has_payload = batch->payload != NULL;
        for (int entry = 0; entry < batch->count; entry++)
            admit(reorder, batch, entry);
        pass(reorder, batch, batch->count - 1);
    }
    if (last)
        reorder->passed = PG_INT64_MAX;
    make_room(reorder, Min(reorder->waiting_count, MAX_RESULT_ROWS));

    LsiBatch out = reorder->result;
    out.payload = reorder->has_payload ? out.payload : NULL;
    for (; out.count < out.stride && lsi_reorder_has_more(reorder); out.count++) {
        Waiting *next = (Waiting *)pairingheap_remove_first(&reorder->waiting);

        reorder->waiting_count--;
        reorder->distances[out.count] = next->distance;
        out.rows[out.count] = next->row;
        out.coordinates[out.count] = next->x;
        out.coordinates[out.stride + out.count] = next->y;
        for (int lane = 0; out.payload != NULL && lane < reorder->layout->shape.lanes; lane++)
            out.payload[lane * out.stride + out.count] = next->payload[lane];
        pfree(next);
    }
    return out;
}

double lsi_reorder_distance(const LsiReorder *reorder, int entry) {
    return reorder->distances[entry];
}
