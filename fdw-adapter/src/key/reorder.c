/*
 * Entries arrive by their distance from a point or a box, in our arithmetic. That bounds PostGIS's
 * distance to the real origin from below, for them and all that follow. Each waits in a heap, under
 * its true distance, until the bound has passed it. From a point only near ties wait; from a larger
 * shape, all entries in its box do.
 *
 * The bound allows for rounding, so it never passes a crowd of entries at one spot until the whole
 * crowd is in. A side query for the entries at other spots shows whether any of them comes first.
 */
#include "postgres.h"

#include "lib/pairingheap.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "key/postgis.h"
#include "key/reorder.h"

#define MAX_RESULT_ROWS 4096

/* Far above the rounding on either side. Near the antipode a chord tells angles apart badly. */
#define PLANE_SLACK 1e-12
#define SPHERE_SLACK 1e-6
#define LEAST_ANGLE 1e-12

/* Fewer entries at one spot are quicker to read than to look past. */
#define LEAST_CROWD 16

typedef struct Waiting {
    pairingheap_node node;
    double distance;
    uint64 row;
    double x, y;
    uint64 payload[FLEXIBLE_ARRAY_MEMBER];
} Waiting;

/* The latest entries, as far as they lie at one spot. */
typedef struct Crowd {
    double x, y;
    double ours;     /* by lsi_query_distance */
    double distance; /* by PostGIS */
    int64 size;
    bool looked_past;
    double others[16]; /* four boxes that hold every other spot */
} Crowd;

typedef enum SideQuery {
    NO_SIDE_QUERY,
    NAN_YS,
    PAST_CROWD
} SideQuery;

struct LsiReorder {
    MemoryContext context;
    MemoryContext scratch; /* for PostGIS */
    const LsiEntryDesc *desc;
    const LsiQuery *query;
    int32 srid;
    FmgrInfo distance;
    double radius; /* of the sphere, in PostGIS's unit */

    LsiBatch input;
    int next_input;
    bool input_is_last;
    int64 admitted;
    Crowd crowd;
    SideQuery side;
    int64 side_budget; /* of entries that looking past the crowd may still read */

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

    if (lsi_is_null(x))
        return x;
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

LsiReorder *lsi_reorder_begin(const LsiEntryDesc *desc, const LsiQuery *query) {
    LsiReorder *reorder = palloc0(sizeof(LsiReorder));
    LsiGisValue origin;
    LsiGisPoint pole;

    reorder->context = CurrentMemoryContext;
    reorder->scratch =
        AllocSetContextCreate(CurrentMemoryContext, "lsi distance", ALLOCSET_DEFAULT_SIZES);
    reorder->desc = desc;
    reorder->query = query;
    reorder->waiting.ph_compare = nearer_first;
    reorder->passed = PG_INT64_MIN;
    reorder->side = query->gis.between_boxes ? NAN_YS : NO_SIDE_QUERY;
    fmgr_info(query->gis.distance, &reorder->distance);

    /* Where the column fixes the SRID, an origin with another gets PostGIS's error. */
    lsi_gis_read(query->gis.origin, &origin);
    reorder->srid = lsi_gis_key(&desc->key)->srid > 0 ? lsi_gis_key(&desc->key)->srid : origin.srid;
    if (query->on_sphere)
        reorder->radius =
            measure(reorder, 0, 0, lsi_gis_write(&pole, reorder->srid, true, 0, 90)) / M_PI_2;
    return reorder;
}

/*
 * The rank of the least distance that PostGIS can give for one of ours. In the plane it squares the
 * differences, so tiny ones become 0.
 */
static int64 bound_of(const LsiReorder *reorder, double ours) {
    const LsiQuery *query = reorder->query;
    double slack = query->gis.between_boxes ? LSI_FLOAT4_SLACK : PLANE_SLACK;
    double bound = ours * (1 - slack) - query->gis.reach * (1 + slack);

    if (query->on_sphere)
        bound = reorder->radius *
                (2 * asin(Min(1, Max(0, bound / 2))) * (1 - SPHERE_SLACK) - LEAST_ANGLE);
    return lsi_rank(bound < sqrt(DBL_MIN) * 1e9 ? 0 : Min(bound, LSI_GIS_FAR));
}

static void pass(LsiReorder *reorder, int64 rank) {
    reorder->passed = Max(reorder->passed, rank);
}

static bool is_in_crowd(const Crowd *crowd, const LsiBatch *batch, int entry) {
    return crowd->size > 0 && lsi_batch_coordinate(batch, entry, 0) == crowd->x &&
           lsi_batch_coordinate(batch, entry, 1) == crowd->y;
}

static double measure_entry(LsiReorder *reorder, const LsiBatch *batch, int entry) {
    return measure(reorder, lsi_batch_coordinate(batch, entry, 0),
                   lsi_batch_coordinate(batch, entry, 1), reorder->query->gis.origin);
}

static void admit(LsiReorder *reorder, const LsiBatch *batch, int entry) {
    int lanes = batch->payload != NULL ? reorder->desc->format.lanes : 0;
    Waiting *waiting =
        MemoryContextAlloc(reorder->context, sizeof(Waiting) + lanes * sizeof(uint64));
    Crowd *crowd = &reorder->crowd;

    CHECK_FOR_INTERRUPTS();
    waiting->row = batch->rows[entry];
    waiting->x = lsi_batch_coordinate(batch, entry, 0);
    waiting->y = lsi_batch_coordinate(batch, entry, 1);
    for (int lane = 0; lane < lanes; lane++)
        waiting->payload[lane] = batch->payload[lane * batch->stride + entry];
    if (!is_in_crowd(crowd, batch, entry)) {
        crowd->x = waiting->x;
        crowd->y = waiting->y;
        crowd->distance = measure_entry(reorder, batch, entry);
        crowd->size = 0;
        crowd->looked_past = false;
    }
    crowd->size++;
    waiting->distance = crowd->distance;
    pairingheap_add(&reorder->waiting, &waiting->node);
    reorder->has_payload = lanes > 0;
    reorder->waiting_count++;
    reorder->admitted++;
}

static bool has_ready(const LsiReorder *reorder) {
    return reorder->waiting_count > 0 &&
           lsi_rank(((const Waiting *)reorder->waiting.ph_root)->distance) <= reorder->passed;
}

/* <#> measures such a point along x alone, so it can be near although the sidecar puts it last. */
static bool has_nan_y(const LsiBatch *batch, int entry) {
    double y = lsi_batch_coordinate(batch, entry, 1);

    return isnan(y) && !lsi_is_null(y);
}

/* The distance to a shape is dear, so then it stops as soon as an entry is ready. */
static void admit_input(LsiReorder *reorder) {
    const LsiQuery *query = reorder->query;
    const LsiBatch *input = &reorder->input;

    while (reorder->next_input < input->count && !has_ready(reorder)) {
        int end = query->from_box ? reorder->next_input + 1 : input->count;

        for (; reorder->next_input < end; reorder->next_input++)
            if (!query->gis.between_boxes || !has_nan_y(input, reorder->next_input))
                admit(reorder, input, reorder->next_input);
        reorder->crowd.ours = lsi_query_distance(query, input, end - 1);
        if (isfinite(reorder->crowd.ours))
            pass(reorder, bound_of(reorder, reorder->crowd.ours));
    }
    if (reorder->next_input == input->count && reorder->input_is_last)
        pass(reorder, PG_INT64_MAX);
}

bool lsi_reorder_needs_input(const LsiReorder *reorder) {
    return reorder->next_input == reorder->input.count && !has_ready(reorder);
}

void lsi_reorder_put(LsiReorder *reorder, const LsiBatch *batch, bool last) {
    Assert(lsi_reorder_needs_input(reorder) && !reorder->input_is_last);
    reorder->input = *batch;
    reorder->next_input = 0;
    reorder->input_is_last = last;
}

/* The side query reads the entries before the crowd again, so the crowd must outnumber them. */
static bool is_held_up_by_crowd(const LsiReorder *reorder) {
    const Crowd *crowd = &reorder->crowd;

    return crowd->size >= Max(LEAST_CROWD, reorder->admitted - crowd->size) &&
           !crowd->looked_past && isfinite(crowd->ours) && crowd->distance < LSI_GIS_FAR &&
           lsi_rank(crowd->distance) > reorder->passed;
}

static void leave_out_crowd(LsiReorder *reorder, LsiQuery *side) {
    Crowd *crowd = &reorder->crowd;
    double x = crowd->x, y = crowd->y;
    double others[4][4] = {{-INFINITY, -INFINITY, nextafter(x, -INFINITY), INFINITY},
                           {nextafter(x, INFINITY), -INFINITY, INFINITY, INFINITY},
                           {x, -INFINITY, x, nextafter(y, -INFINITY)},
                           {x, nextafter(y, INFINITY), x, INFINITY}};

    side->boxes = memcpy(crowd->others, others, sizeof(others));
    side->box_count = lengthof(others);
    side->keeps_odd = false;
    side->limit = Min(reorder->admitted - crowd->size + 1, MAX_RESULT_ROWS);

    /* The next spot may be far off, and then it need not be found. */
    double radius = 1.001 * (crowd->distance + side->gis.reach) + sqrt(DBL_MIN) * 1e10;
    for (int axis = 0; axis < 2 && !side->on_sphere; axis++) {
        double low = side->from_box ? side->origin_box[axis] : side->origin[axis];
        double high = side->from_box ? side->origin_box[2 + axis] : side->origin[axis];

        lsi_query_narrow(side, axis, nextafter(low - radius, -INFINITY),
                         nextafter(high + radius, INFINITY));
    }
    crowd->looked_past = true;
    reorder->side = PAST_CROWD;
    reorder->side_budget = 2 * reorder->admitted;
}

bool lsi_reorder_side_query(LsiReorder *reorder, LsiQuery *side) {
    if (likely(reorder->side == NO_SIDE_QUERY && !is_held_up_by_crowd(reorder)))
        return false;
    *side = *reorder->query;
    side->gis.origin = 0;
    if (reorder->side == NAN_YS) {
        side->ordered = side->from_box = false;
        lsi_query_narrow(side, 1, NAN, NAN);
    } else {
        leave_out_crowd(reorder, side);
    }
    return true;
}

/* Lets the crowd go if no entry to come is nearer. Returns whether that is still open. */
static bool look_past_crowd(LsiReorder *reorder, const LsiBatch *batch, bool last) {
    const Crowd *crowd = &reorder->crowd;
    int64 rank = lsi_rank(crowd->distance);
    double surely_in = crowd->ours * (1 - PLANE_SLACK) - reorder->query->on_sphere * LEAST_ANGLE;

    for (int entry = 0; entry < batch->count; entry++) {
        double ours = lsi_query_distance(reorder->query, batch, entry);

        if (!isfinite(ours) || bound_of(reorder, ours) >= rank) {
            last = true;
            break;
        }
        if (ours < surely_in || is_in_crowd(crowd, batch, entry))
            continue;
        if (--reorder->side_budget < 0 || lsi_rank(measure_entry(reorder, batch, entry)) < rank)
            return false;
    }
    if (last)
        pass(reorder, rank);
    return !last;
}

bool lsi_reorder_put_side(LsiReorder *reorder, const LsiBatch *batch, bool last) {
    bool goes_on = reorder->side == PAST_CROWD ? look_past_crowd(reorder, batch, last) : !last;

    for (int entry = 0; reorder->side == NAN_YS && entry < batch->count; entry++)
        if (has_nan_y(batch, entry))
            admit(reorder, batch, entry);
    if (!goes_on)
        reorder->side = NO_SIDE_QUERY;
    return goes_on;
}

static void make_room(LsiReorder *reorder, int rows) {
    if (reorder->result.stride >= rows)
        return;

    MemoryContext caller = MemoryContextSwitchTo(reorder->context);
    rows = Min(2 * rows, MAX_RESULT_ROWS);
    lsi_batch_allocate(&reorder->result, &reorder->desc->format, rows);
    reorder->distances = palloc(rows * sizeof(double));
    MemoryContextSwitchTo(caller);
}

LsiBatch lsi_reorder_next(LsiReorder *reorder) {
    admit_input(reorder);
    make_room(reorder, Min(reorder->waiting_count, MAX_RESULT_ROWS));

    LsiBatch out = reorder->result;
    out.payload = reorder->has_payload ? out.payload : NULL;
    for (; out.count < out.stride && has_ready(reorder); out.count++) {
        Waiting *next = (Waiting *)pairingheap_remove_first(&reorder->waiting);

        reorder->waiting_count--;
        reorder->distances[out.count] = next->distance;
        out.rows[out.count] = next->row;
        out.coordinates[out.count] = next->x;
        out.coordinates[out.stride + out.count] = next->y;
        for (int lane = 0; out.payload != NULL && lane < reorder->desc->format.lanes; lane++)
            out.payload[lane * out.stride + out.count] = next->payload[lane];
        pfree(next);
    }
    return out;
}

double lsi_reorder_distance(const LsiReorder *reorder, int entry) {
    return reorder->distances[entry];
}
