/*
 * A stored value is a varlena header, 21 bits of SRID, a byte of flags, 8 more bytes of flags if
 * version 2 says so, an optional box, a type, a count, and coordinates. Tables on disk depend on
 * this, so PostGIS does not change it without a new version bit.
 */
#include "postgres.h"

#include "base/compat.h"
#include "base/entry.h"
#include "key/postgis_value.h"

#define HAS_Z 0x01
#define HAS_M 0x02
#define HAS_BOX 0x04
#define GEODETIC 0x08
#define MORE_FLAGS 0x10
#define VERSION_2 0x40
#define LATER_VERSION 0x80

#define POINT_TYPE 1

static void take(const struct varlena *stored, size_t *at, void *into, size_t bytes) {
    if (*at + bytes > VARSIZE(stored))
        ereport(ERROR, errcode(ERRCODE_DATA_CORRUPTED), errmsg("a PostGIS value is cut short"));
    memcpy(into, (const char *)stored + *at, bytes);
    *at += bytes;
}

void lsi_gis_read(Datum datum, LsiGisValue *value) {
    struct varlena *stored = PG_DETOAST_DATUM(datum);
    size_t at = VARHDRSZ;
    uint8 head[4];
    uint32 type_and_count[2];

    take(stored, &at, head, sizeof(head));
    if (head[3] & LATER_VERSION)
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("this PostGIS stores its values in a format that pg-lsi does not know"),
                errhint("Upgrade pg-lsi, or drop the learned indexes on PostGIS columns."));
    *value = (LsiGisValue){.srid = (head[0] & 0x1f) << 16 | head[1] << 8 | head[2],
                           .geodetic = head[3] & GEODETIC,
                           .has_box = head[3] & HAS_BOX};
    if ((head[3] & VERSION_2) && (head[3] & MORE_FLAGS))
        at += sizeof(uint64);

    int axes = value->geodetic ? 3 : 2 + ((head[3] & HAS_Z) != 0) + ((head[3] & HAS_M) != 0);
    for (int axis = 0; value->has_box && axis < axes; axis++) {
        float range[2];

        take(stored, &at, range, sizeof(range));
        if (axis < lengthof(value->low)) {
            value->low[axis] = range[0];
            value->high[axis] = range[1];
        }
    }
    take(stored, &at, type_and_count, sizeof(type_and_count));
    value->is_point = type_and_count[0] == POINT_TYPE;
    value->is_empty = value->is_point && type_and_count[1] == 0;
    if (value->is_point && !value->is_empty) {
        take(stored, &at, &value->x, sizeof(double));
        take(stored, &at, &value->y, sizeof(double));
    }
    if ((Pointer)stored != DatumGetPointer(datum))
        pfree(stored);
}

void lsi_gis_read_extent(Datum datum, Oid add_box, LsiGisValue *value) {
    lsi_gis_read(datum, value);
    if (value->is_point || value->has_box)
        return;
    lsi_gis_read(OidFunctionCall1(add_box, datum), value);
    value->is_empty = !value->has_box;
}

Datum lsi_gis_write(LsiGisPoint *point, int32 srid, bool geodetic, double x, double y) {
    bool empty = lsi_is_null(y);

    *point = (LsiGisPoint){.srid = {srid >> 16, srid >> 8, srid},
                           .flags = VERSION_2 | (geodetic ? GEODETIC : 0),
                           .type = POINT_TYPE,
                           .count = !empty,
                           .x = x,
                           .y = y};
    SET_VARSIZE(point, empty ? offsetof(LsiGisPoint, x) : sizeof(LsiGisPoint));
    return PointerGetDatum(point);
}

/* A modifier has the SRID above its lowest byte, and in that the type, a Z bit and an M bit. */
int32 lsi_gis_srid_of(int32 modifier) {
    return modifier < 0 || (modifier & 0x10000000) ? 0 : (modifier & 0x0fffff00) >> 8;
}

bool lsi_gis_is_plain_point(int32 modifier) {
    return lsi_gis_srid_of(modifier) > 0 && (modifier & 0xff) == POINT_TYPE << 2;
}
