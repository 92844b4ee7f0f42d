/* Entries and queries, as the protocol knows them: coordinates, a row id and an opaque payload. */
#ifndef LSI_BASE_ENTRY_H
#define LSI_BASE_ENTRY_H

#include <math.h>

#include "storage/itemptr.h"

#define LSI_MAX_DIMENSIONS 6
#define LSI_MAX_BOXES 1024
#define LSI_MAX_PAYLOAD_BYTES 256
#define LSI_MAX_LANES (LSI_MAX_PAYLOAD_BYTES / 8)

/* Which columns a batch has beside its row ids. */
#define LSI_COORDINATES 1
#define LSI_PAYLOAD 2

/* Coordinates are ordered -Infinity, finite, Infinity, NaN, NULL. NULL is this NaN. */
#define LSI_NULL_BITS PG_INT64_MAX

/* Set in the row id of a journal record that removes its entry. */
#define LSI_DELETED (UINT64CONST(1) << 63)

/* A state of an index: how many journal records it includes, and a hash of them all. */
typedef struct LsiMark {
    uint64 position;
    uint64 stamp;
} LsiMark;

typedef struct LsiEntryFormat {
    int dimensions;
    int payload_bytes;
    int lanes; /* the payload in 8-byte words */
} LsiEntryFormat;

typedef struct LsiEntry {
    uint64 row;
    double coordinates[LSI_MAX_DIMENSIONS];
    uint64 payload[LSI_MAX_LANES];
} LsiEntry;

/* Entries by column. Value i of axis or lane n is at [n * stride + i]. It owns no memory. */
typedef struct LsiBatch {
    int count;
    int stride;
    uint64 *rows;
    double *coordinates;
    uint64 *payload;
} LsiBatch;

/* An order by one of PostGIS's distances, which that of the entries only comes close to. */
typedef struct LsiGisOrder {
    Datum origin;       /* the value that it measures to, or 0 for no such order */
    Oid distance;       /* the operator's function */
    bool between_boxes; /* it is <#>, which measures between boxes of float4 */
    double reach;       /* by how much it may fall short of lsi_query_distance */
} LsiGisOrder;

typedef struct LsiQuery {
    int dimensions;
    double low[LSI_MAX_DIMENSIONS]; /* a closed window */
    double high[LSI_MAX_DIMENSIONS];
    bool empty; /* nothing can match */

    /* With this the query may return too much, and the executor must test all its conditions. */
    bool needs_recheck;
    bool keeps_odd; /* NaN and infinite entries pass any window, and they need the recheck */

    /* Optional: entries need the recheck unless their places on the sphere lie in this cube. */
    bool has_cube;
    double cube_low[3], cube_high[3];

    /* Optional, and needs the recheck: entries lie in one of these, each as lows and then highs. */
    const double *boxes;
    int box_count;

    /* Optional: WKT that must cover the entries. Only the sidecar can test it. */
    const char *polygon;
    int polygon_bytes;

    bool ordered;   /* nearest to the origin first */
    bool on_sphere; /* the axes are degrees of longitude and latitude */
    double origin[LSI_MAX_DIMENSIONS];

    /*
     * With this, distances are from a box around the origin: its lows, then its highs. On a sphere
     * its longitudes may run past 180.
     */
    bool from_box;
    double origin_box[4];
    LsiGisOrder gis;

    bool approximate;
    uint32 limit; /* rows that will probably be read; 0 if unknown */
} LsiQuery;

static inline int64 lsi_bits(double value) {
    int64 bits;

    memcpy(&bits, &value, sizeof(bits));
    return bits;
}

static inline double lsi_null(void) {
    int64 bits = LSI_NULL_BITS;
    double value;

    memcpy(&value, &bits, sizeof(value));
    return value;
}

static inline bool lsi_is_null(double value) {
    return lsi_bits(value) == LSI_NULL_BITS;
}

/* Keeps a user's NaN from being taken for NULL. */
static inline double lsi_coordinate(double value) {
    return lsi_is_null(value) ? (double)NAN : value;
}

/* An integer with the order of the coordinates. */
static inline int64 lsi_rank(double value) {
    if (isnan(value))
        return lsi_is_null(value) ? LSI_NULL_BITS : LSI_NULL_BITS - 1;

    int64 bits = lsi_bits(value + 0.0);
    return bits < 0 ? bits ^ PG_INT64_MAX : bits;
}

static inline uint64 lsi_row_id(ItemPointer tid) {
    return (uint64)ItemPointerGetBlockNumber(tid) << 16 | ItemPointerGetOffsetNumber(tid);
}

static inline BlockNumber lsi_row_block(uint64 row) {
    return (BlockNumber)(row >> 16);
}

static inline void lsi_row_tid(uint64 row, ItemPointer tid) {
    ItemPointerSet(tid, lsi_row_block(row), (OffsetNumber)row);
}

static inline double lsi_batch_coordinate(const LsiBatch *batch, int entry, int axis) {
    Assert(batch->coordinates != NULL && entry >= 0 && entry < batch->count);
    Assert(axis >= 0 && axis < LSI_MAX_DIMENSIONS);
    return batch->coordinates[axis * batch->stride + entry];
}

/* Gives a batch room for capacity entries with all columns, in the current memory context. */
extern void lsi_batch_allocate(LsiBatch *batch, const LsiEntryFormat *format, int capacity);
extern void lsi_batch_append(LsiBatch *batch, const LsiEntryFormat *format, const LsiEntry *entry);

/* Starts a query that matches every entry, in no order. */
extern void lsi_query_init(LsiQuery *query, int dimensions);
extern void lsi_query_narrow(LsiQuery *query, int axis, double low, double high);
extern bool lsi_query_is_empty(const LsiQuery *query);

/* Tests an entry against the window alone. */
extern bool lsi_query_holds(const LsiQuery *query, const LsiBatch *batch, int entry);
extern bool lsi_query_bounds_axis(const LsiQuery *query, int axis);

/* Whether an entry lies in the query's cube. */
extern bool lsi_query_cube_holds(const LsiQuery *query, const LsiBatch *batch, int entry);

/* The point of the unit sphere at a longitude and latitude in degrees. */
extern void lsi_place_on_sphere(double longitude, double latitude, double *place);

/* Measures from the middle of the origin's box instead, for a sidecar that knows no other way. */
extern void lsi_query_drop_origin_box(LsiQuery *query);

/*
 * The distance of an entry from the origin, to the last bit as the sidecar and <-> on point give
 * it. On a sphere it is the chord. From a box, or on a sphere, it is right to within rounding.
 */
extern double lsi_query_distance(const LsiQuery *query, const LsiBatch *batch, int entry);

#endif
