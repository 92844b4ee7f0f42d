/* How an index's columns become an entry, and back. */
#ifndef LSI_KEY_ENTRY_DESC_H
#define LSI_KEY_ENTRY_DESC_H

#include "utils/geo_decls.h"
#include "utils/relcache.h"

#include "base/entry.h"
#include "key/postgis_value.h"

/* The operators of lsi_postgis. Their numbers tell the key's type, whose OID is not fixed. */
enum {
    LSI_GEOMETRY_OVERLAP = 40,
    LSI_GEOMETRY_WITHIN = 41, /* @, then ~ and ~= */
    LSI_GEOMETRY_DISTANCE = 44,
    LSI_GEOGRAPHY_OVERLAP = 45,
    LSI_GEOGRAPHY_DISTANCE = 46,
    LSI_GEOMETRY_LEFT = 47, /* <<, then &<, &> and >>; then the same four on the y axis */
    LSI_GEOMETRY_BOX_DISTANCE = 55
};
#define LSI_ADD_BOX_PROCEDURE 1
#define LSI_EXPAND_PROCEDURE 2

typedef enum LsiKeyForm {
    LSI_KEY_POINT,
    LSI_KEY_FLOATS,   /* a column for each axis */
    LSI_KEY_GEOMETRY, /* in this and the next, an empty point is (NaN, NULL) */
    LSI_KEY_GEOGRAPHY
} LsiKeyForm;

typedef struct LsiGisKey {
    int32 srid;      /* that the column forces, or 0 */
    bool returnable; /* x and y say all about a value */
    Oid distance;    /* functions of PostGIS */
    Oid add_box;
} LsiGisKey;

typedef struct LsiIncluded {
    int16 offset; /* in the payload */
    int16 length;
    bool by_value;
} LsiIncluded;

/* The payload is the included values, packed, and then a bit for each that is NULL. */
typedef struct LsiEntryDesc {
    LsiEntryFormat format;
    LsiKeyForm form;
    LsiGisKey gis;
    int key_columns;
    int included_columns;
    int null_bits_offset;
    LsiIncluded included[INDEX_MAX_KEYS];
} LsiEntryDesc;

/* Room for the by-reference values of one entry. */
typedef struct LsiValueSpace {
    Point point;
    LsiGisPoint gis_point;
    uint64 included[LSI_MAX_LANES + INDEX_MAX_KEYS];
} LsiValueSpace;

static inline bool lsi_is_gis(const LsiEntryDesc *desc) {
    return desc->form == LSI_KEY_GEOMETRY || desc->form == LSI_KEY_GEOGRAPHY;
}

/* Whether lsi_deform_entry gives the value of this index column (from 0) as the table has it. */
static inline bool lsi_can_return(const LsiEntryDesc *desc, int column) {
    return column > 0 || (column == 0 && (!lsi_is_gis(desc) || desc->gis.returnable));
}

/* Raises an error if the index has columns that cannot be stored. */
extern void lsi_describe_entries(Relation index, LsiEntryDesc *desc);

extern void lsi_form_entry(const LsiEntryDesc *desc, ItemPointer tid, const Datum *values,
                           const bool *nulls, LsiEntry *entry);

/* Gives the index's columns that the batch has; the others are NULL. */
extern void lsi_deform_entry(const LsiEntryDesc *desc, const LsiBatch *batch, int entry,
                             LsiValueSpace *space, Datum *values, bool *nulls);

#endif
