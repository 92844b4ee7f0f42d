/* Batches of entries, and windows and distances over them. */
#include "postgres.h"

#include "utils/float.h"

#include "base/entry.h"

void lsi_batch_allocate(LsiBatch *batch, const LsiEntryFormat *format, int capacity) {
    batch->count = 0;
    batch->stride = capacity;
    batch->rows = palloc(sizeof(uint64) * capacity * (1 + format->dimensions + format->lanes));
    batch->coordinates = (double *)(batch->rows + capacity);
    batch->payload = batch->rows + (size_t)capacity * (1 + format->dimensions);
}

void lsi_batch_append(LsiBatch *batch, const LsiEntryFormat *format, const LsiEntry *entry) {
    int at = batch->count++;

    Assert(at < batch->stride);
    batch->rows[at] = entry->row;
    for (int axis = 0; axis < format->dimensions; axis++)
        batch->coordinates[axis * batch->stride + at] = entry->coordinates[axis];
    for (int lane = 0; lane < format->lanes; lane++)
        batch->payload[lane * batch->stride + at] = entry->payload[lane];
}

void lsi_query_init(LsiQuery *query, int dimensions) {
    Assert(dimensions >= 2 && dimensions <= LSI_MAX_DIMENSIONS);
    *query = (LsiQuery){.dimensions = dimensions};
    for (int axis = 0; axis < dimensions; axis++) {
        query->low[axis] = -INFINITY;
        query->high[axis] = lsi_null();
    }
}

void lsi_query_narrow(LsiQuery *query, int axis, double low, double high) {
    Assert(axis >= 0 && axis < query->dimensions);
    if (lsi_rank(low) > lsi_rank(query->low[axis]))
        query->low[axis] = low;
    if (lsi_rank(high) < lsi_rank(query->high[axis]))
        query->high[axis] = high;
}

bool lsi_query_holds(const LsiQuery *query, const LsiBatch *batch, int entry) {
    bool inside = true, finite = true, has_null = false;

    for (int axis = 0; axis < query->dimensions; axis++) {
        double value = lsi_batch_coordinate(batch, entry, axis);
        int64 rank = lsi_rank(value);

        inside &= rank >= lsi_rank(query->low[axis]) && rank <= lsi_rank(query->high[axis]);
        finite &= isfinite(value) != 0;
        has_null |= lsi_is_null(value);
    }
    return inside || (query->keeps_odd && !finite && !has_null);
}

bool lsi_query_is_empty(const LsiQuery *query) {
    bool crossed = false;

    for (int axis = 0; axis < query->dimensions; axis++)
        crossed |= lsi_rank(query->low[axis]) > lsi_rank(query->high[axis]);
    return query->empty || (crossed && !query->keeps_odd);
}

bool lsi_query_bounds_axis(const LsiQuery *query, int axis) {
    return query->low[axis] != -INFINITY || !lsi_is_null(query->high[axis]);
}

/* pg_hypot's arithmetic, but an overflow is Infinity and not an error. */
static double hypotenuse(double a, double b) {
    if (isinf(a) || isinf(b))
        return INFINITY;
    if (isnan(a) || isnan(b))
        return NAN;

    double larger = Max(fabs(a), fabs(b));
    if (larger == 0)
        return 0;

    double ratio = Min(fabs(a), fabs(b)) / larger;
    return larger * sqrt(1 + ratio * ratio);
}

void lsi_place_on_sphere(double longitude, double latitude, double *place) {
    place[0] = cos(latitude * RADIANS_PER_DEGREE) * cos(longitude * RADIANS_PER_DEGREE);
    place[1] = cos(latitude * RADIANS_PER_DEGREE) * sin(longitude * RADIANS_PER_DEGREE);
    place[2] = sin(latitude * RADIANS_PER_DEGREE);
}

bool lsi_query_cube_holds(const LsiQuery *query, const LsiBatch *batch, int entry) {
    double place[3];
    bool inside = true;

    lsi_place_on_sphere(lsi_batch_coordinate(batch, entry, 0),
                        lsi_batch_coordinate(batch, entry, 1), place);
    for (int axis = 0; axis < 3; axis++)
        inside &= place[axis] >= query->cube_low[axis] && place[axis] <= query->cube_high[axis];
    return inside;
}

static double chord(const double *origin, double longitude, double latitude) {
    double from[3], to[3];

    if (lsi_is_null(latitude))
        return latitude;
    lsi_place_on_sphere(origin[0], origin[1], from);
    lsi_place_on_sphere(longitude, latitude, to);
    return hypotenuse(hypotenuse(from[0] - to[0], from[1] - to[1]), from[2] - to[2]);
}

/* The nearest place lies on the nearest meridian: at the foot of the perpendicular, or at an end.
 */
static double chord_to_box(const double *box, double longitude, double latitude) {
    double turn =
        Max(0, fabs(remainder(longitude - (box[0] + box[2]) / 2, 360)) - (box[2] - box[0]) / 2);
    double place[3], least = INFINITY;

    lsi_place_on_sphere(turn, latitude, place);

    double foot = atan2(place[2], place[0]) / RADIANS_PER_DEGREE;
    double candidates[] = {box[1], box[3], Max(box[1], Min(box[3], foot))};
    for (int i = 0; i < lengthof(candidates); i++)
        least = fmin(least, chord((double[]){0, candidates[i]}, turn, latitude));
    return least;
}

static double distance_to_box(const LsiQuery *query, double x, double y) {
    const double *box = query->origin_box;

    /* Such entries come last, and among them those with a NULL. */
    if (!isfinite(x) || !isfinite(y))
        return lsi_is_null(y) ? y : INFINITY;
    if (query->on_sphere)
        return chord_to_box(box, x, y);
    return hypotenuse(Max(0, Max(box[0] - x, x - box[2])), Max(0, Max(box[1] - y, y - box[3])));
}

void lsi_query_drop_origin_box(LsiQuery *query) {
    const double *box = query->origin_box;
    double half_around = (box[2] - box[0] + box[3] - box[1]) / 2;

    query->from_box = false;
    query->gis.reach += half_around * (query->on_sphere ? RADIANS_PER_DEGREE : 1);
}

double lsi_query_distance(const LsiQuery *query, const LsiBatch *batch, int entry) {
    double distance = 0;

    Assert(query->ordered);
    if (unlikely(query->from_box))
        return distance_to_box(query, lsi_batch_coordinate(batch, entry, 0),
                               lsi_batch_coordinate(batch, entry, 1));
    if (query->on_sphere)
        return chord(query->origin, lsi_batch_coordinate(batch, entry, 0),
                     lsi_batch_coordinate(batch, entry, 1));
    for (int axis = 0; axis < query->dimensions; axis++) {
        double value = lsi_batch_coordinate(batch, entry, axis);

        if (lsi_is_null(value))
            return value;
        value -= query->origin[axis];
        distance = axis == 0 ? value : hypotenuse(distance, value);
    }
    return distance;
}
