/* Reads and writes PostGIS's stored values, so that building needs none of its headers. */
#ifndef LSI_KEY_POSTGIS_VALUE_H
#define LSI_KEY_POSTGIS_VALUE_H

#include <float.h>

#include "fmgr.h"

/* PostGIS cuts boxes off at FLT_MAX, so distances near that tell nothing about the order. */
#define LSI_GIS_FAR (FLT_MAX / 4)

/* More than two roundings to float4, on both axes, as a share of the coordinates. */
#define LSI_FLOAT4_SLACK 1e-6

/* A two-dimensional point, byte for byte as PostGIS stores it. */
typedef struct LsiGisPoint {
    int32 header;
    uint8 srid[3];
    uint8 flags;
    uint32 type;
    uint32 count;
    double x, y;
} LsiGisPoint;

/* What we need to know of any geometry or geography. */
typedef struct LsiGisValue {
    int32 srid;
    bool geodetic;
    bool is_point;
    bool is_empty; /* told for points, and for others by lsi_gis_read_extent */
    double x, y;   /* of a point */

    /* PostGIS's box, rounded outwards to float4. For a geography it lies in the unit cube. */
    bool has_box;
    float low[3], high[3];
} LsiGisValue;

extern void lsi_gis_read(Datum datum, LsiGisValue *value);

/* Also finds the box of what is no point, if need be through postgis_addbbox. */
extern void lsi_gis_read_extent(Datum datum, Oid add_box, LsiGisValue *value);

/* A y that is NULL makes the empty point. */
extern Datum lsi_gis_write(LsiGisPoint *point, int32 srid, bool geodetic, double x, double y);

/* The SRID that a column's type modifier forces, or 0. */
extern int32 lsi_gis_srid_of(int32 modifier);

/* Whether x and y are all that can differ between the values of such a column. */
extern bool lsi_gis_is_plain_point(int32 modifier);

#endif
