/* What the key types geometry and geography share. An empty point has the coordinates (NaN, NULL).
 */
#ifndef LSI_KEY_POSTGIS_H
#define LSI_KEY_POSTGIS_H

#include "utils/geo_decls.h"

#include "key/key_type.h"
#include "key/postgis_value.h"

/* The operators of lsi_postgis. Their numbers tell the key's type, whose OID is not fixed. */
enum {
    LSI_GEOMETRY_OVERLAP = 40,
    LSI_GEOMETRY_WITHIN = 41,   /* @ */
    LSI_GEOMETRY_CONTAINS = 42, /* ~, then ~= */
    LSI_GEOMETRY_DISTANCE = 44,
    LSI_GEOGRAPHY_OVERLAP = 45,
    LSI_GEOGRAPHY_DISTANCE = 46,
    LSI_GEOMETRY_LEFT = 47, /* <<, then &<, &> and >>; then the same four on the y axis */
    LSI_GEOMETRY_BOX_DISTANCE = 55
};

/* Its support functions. */
#define LSI_ADD_BOX_PROCEDURE 1
#define LSI_EXPAND_PROCEDURE 2

/* The details of an LsiKeyDesc. */
typedef struct LsiGisKey {
    int32 srid; /* that the column forces, or 0 */
    Oid distance;
    Oid add_box;
    bool geodetic;
} LsiGisKey;

static inline const LsiGisKey *lsi_gis_key(const LsiKeyDesc *key) {
    return (const LsiGisKey *)key->details;
}

/* PostGIS rounds its boxes outwards to float4. */
static inline float lsi_round_down(double value) {
    float rounded = (float)value;

    return rounded > value ? nextafterf(rounded, -INFINITY) : rounded;
}

static inline float lsi_round_up(double value) {
    return -lsi_round_down(-value);
}

/* As their namesakes in LsiKeyType. */
extern void lsi_gis_describe(Relation index, LsiKeyDesc *key, StrategyNumber distance);
extern void lsi_gis_read_key(Datum value, ItemPointer row, double *coordinates);
extern Datum lsi_gis_restore(const LsiKeyDesc *key, const LsiBatch *batch, int entry, int axis,
                             LsiKeySpace *space);

/*
 * Reads a condition's area, and narrows the query as all conditions do. Returns false if the area
 * is empty, which leaves nothing more to do.
 */
extern bool lsi_gis_begin_condition(LsiQuery *query, const LsiKeyDesc *key, Datum value,
                                    LsiGisValue *area);

/* Gives the box around a shape in the key's coordinates. False if it has none. */
typedef bool (*LsiGisSpan)(const LsiGisValue *shape, BOX *span);

/* Orders a query by a distance, of which origin, distance and between_boxes are filled in. */
extern void lsi_gis_order(LsiQuery *query, const LsiKeyDesc *key, LsiGisOrder order,
                          LsiGisSpan span_of);

/* key && expand(origin, radius), for LsiKeyType's within_distance. */
extern OpExpr *lsi_gis_within_box(const LsiKeyColumn *column, const OpExpr *distance, Node *radius,
                                  StrategyNumber overlap, Oid expand);

#endif
