/* Maps key columns to coordinates, and included columns to the payload. */
#include "postgres.h"

#include "access/genam.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "key/entry_desc.h"

#define KEY_HINT                                                                                   \
    "Index one column of type point, an expression such as (point(lon, lat)), or 2 to 6 columns "  \
    "of type float8. For a geometry or geography column, first run CREATE EXTENSION lsi_postgis."

static void describe_gis_key(Relation index, LsiEntryDesc *desc) {
    Form_pg_attribute attribute = TupleDescAttr(RelationGetDescr(index), 0);
    Oid family = index->rd_opfamily[0], type = index->rd_opcintype[0];
    Oid on_sphere = get_opfamily_member(family, type, type, LSI_GEOGRAPHY_DISTANCE);
    Oid in_plane = get_opfamily_member(family, type, type, LSI_GEOMETRY_DISTANCE);
    int32 modifier = attribute->atttypmod;

    getBaseTypeAndTypmod(attribute->atttypid, &modifier);
    desc->form = OidIsValid(on_sphere) ? LSI_KEY_GEOGRAPHY : LSI_KEY_GEOMETRY;
    desc->gis.distance = get_opcode(OidIsValid(on_sphere) ? on_sphere : in_plane);
    desc->gis.srid = lsi_gis_srid_of(modifier);
    desc->gis.returnable = lsi_gis_is_plain_point(modifier);
    desc->gis.add_box = index_getprocid(index, 1, LSI_ADD_BOX_PROCEDURE);
}

static bool is_gis_column(Relation index, int column) {
    return OidIsValid(index_getprocid(index, column + 1, LSI_ADD_BOX_PROCEDURE));
}

static void describe_key(Relation index, LsiEntryDesc *desc) {
    char *kind = get_am_name(index->rd_rel->relam);
    int floats = 0;

    for (int column = 0; column < desc->key_columns; column++) {
        Form_pg_attribute attribute = TupleDescAttr(RelationGetDescr(index), column);
        Oid type = index->rd_opcintype[column];

        if (type != POINTOID && type != FLOAT8OID && !is_gis_column(index, column))
            ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                    errmsg("%s cannot index column \"%s\" of type %s", kind,
                           NameStr(attribute->attname), format_type_be(attribute->atttypid)),
                    errhint(KEY_HINT));
        floats += type == FLOAT8OID;
    }
    desc->form = floats == desc->key_columns ? LSI_KEY_FLOATS : LSI_KEY_POINT;
    desc->format.dimensions = desc->form == LSI_KEY_FLOATS ? floats : 2;
    if (desc->form != LSI_KEY_FLOATS && desc->key_columns != 1)
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("%s cannot index a point together with other key columns", kind),
                errhint(KEY_HINT));
    if (desc->format.dimensions < 2 || desc->format.dimensions > LSI_MAX_DIMENSIONS)
        ereport(
            ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("a learned index has 2 to %d dimensions, not %d", LSI_MAX_DIMENSIONS, floats),
            errhint(KEY_HINT));
    if (is_gis_column(index, 0))
        describe_gis_key(index, desc);
    pfree(kind);
}

static void form_gis_key(ItemPointer tid, Datum value, double *coordinates) {
    LsiGisValue point;

    lsi_gis_read(value, &point);
    if (!point.is_point)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("a learned index holds only points, and this %s is not one",
                       point.geodetic ? "geography" : "geometry"),
                errdetail("It is in the row with ctid (%u,%u).", ItemPointerGetBlockNumber(tid),
                          ItemPointerGetOffsetNumber(tid)),
                errhint("Index its ST_Centroid, leave it out with a partial index, or use GiST."));
    coordinates[0] = point.is_empty ? NAN : lsi_coordinate(point.x);
    coordinates[1] = point.is_empty ? lsi_null() : lsi_coordinate(point.y);
}

static void form_key(const LsiEntryDesc *desc, ItemPointer tid, const Datum *values,
                     const bool *nulls, double *coordinates) {
    if (desc->form == LSI_KEY_FLOATS) {
        for (int axis = 0; axis < desc->key_columns; axis++)
            coordinates[axis] =
                nulls[axis] ? lsi_null() : lsi_coordinate(DatumGetFloat8(values[axis]));
    } else if (nulls[0]) {
        coordinates[0] = coordinates[1] = lsi_null();
    } else if (lsi_is_gis(desc)) {
        form_gis_key(tid, values[0], coordinates);
    } else {
        coordinates[0] = lsi_coordinate(DatumGetPointP(values[0])->x);
        coordinates[1] = lsi_coordinate(DatumGetPointP(values[0])->y);
    }
}

static void deform_key(const LsiEntryDesc *desc, const LsiBatch *batch, int entry,
                       LsiValueSpace *space, Datum *values, bool *nulls) {
    if (desc->form == LSI_KEY_FLOATS) {
        for (int axis = 0; axis < desc->key_columns; axis++) {
            values[axis] = Float8GetDatum(lsi_batch_coordinate(batch, entry, axis));
            nulls[axis] = lsi_is_null(lsi_batch_coordinate(batch, entry, axis));
        }
    } else {
        space->point.x = lsi_batch_coordinate(batch, entry, 0);
        space->point.y = lsi_batch_coordinate(batch, entry, 1);
        values[0] = lsi_is_gis(desc) ? lsi_gis_write(&space->gis_point, desc->gis.srid,
                                                     desc->form == LSI_KEY_GEOGRAPHY,
                                                     space->point.x, space->point.y)
                                     : PointPGetDatum(&space->point);
        nulls[0] = lsi_is_null(space->point.x);
    }
}

static void describe_payload(Relation index, LsiEntryDesc *desc) {
    int bytes = 0;

    for (int i = 0; i < desc->included_columns; i++) {
        Form_pg_attribute attribute = TupleDescAttr(RelationGetDescr(index), desc->key_columns + i);

        if (attribute->attlen < 0)
            ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                    errmsg("%s cannot include column \"%s\" of type %s",
                           get_am_name(index->rd_rel->relam), NameStr(attribute->attname),
                           format_type_be(attribute->atttypid)),
                    errdetail("INCLUDE takes types of fixed width, such as bigint, timestamptz "
                              "and uuid."),
                    errhint("Leave the column out: queries then read it from the table."));
        desc->included[i] = (LsiIncluded){bytes, attribute->attlen, attribute->attbyval};
        bytes += attribute->attlen;
    }
    desc->null_bits_offset = bytes;
    bytes += (desc->included_columns + 7) / 8;
    if (bytes > LSI_MAX_PAYLOAD_BYTES)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("the included columns take %d bytes, and the limit is %d", bytes,
                       LSI_MAX_PAYLOAD_BYTES),
                errhint("Include fewer columns."));
    desc->format.payload_bytes = bytes;
    desc->format.lanes = (bytes + 7) / 8;
}

void lsi_describe_entries(Relation index, LsiEntryDesc *desc) {
    desc->key_columns = IndexRelationGetNumberOfKeyAttributes(index);
    desc->included_columns = IndexRelationGetNumberOfAttributes(index) - desc->key_columns;
    describe_key(index, desc);
    describe_payload(index, desc);
}

void lsi_form_entry(const LsiEntryDesc *desc, ItemPointer tid, const Datum *values,
                    const bool *nulls, LsiEntry *entry) {
    char *payload = (char *)entry->payload;

    entry->row = lsi_row_id(tid);
    form_key(desc, tid, values, nulls, entry->coordinates);

    memset(payload, 0, desc->format.lanes * sizeof(uint64));
    for (int i = 0; i < desc->included_columns; i++) {
        const LsiIncluded *included = &desc->included[i];
        const Datum *value = &values[desc->key_columns + i];

        if (nulls[desc->key_columns + i])
            payload[desc->null_bits_offset + i / 8] |= 1 << (i % 8);
        else
            memcpy(payload + included->offset,
                   included->by_value ? (const char *)value : DatumGetPointer(*value),
                   included->length);
    }
}

static void deform_payload(const LsiEntryDesc *desc, const LsiBatch *batch, int entry,
                           uint64 *space, Datum *values, bool *nulls) {
    uint64 lanes[LSI_MAX_LANES + 1];
    const char *payload = (const char *)lanes;

    for (int lane = 0; lane < desc->format.lanes; lane++)
        lanes[lane] = batch->payload[lane * batch->stride + entry];
    lanes[desc->format.lanes] = 0;

    for (int i = 0; i < desc->included_columns; i++) {
        const LsiIncluded *included = &desc->included[i];

        nulls[i] = (payload[desc->null_bits_offset + i / 8] >> (i % 8)) & 1;
        if (included->by_value) {
            /* Sign-extended, as a Datum fetched from a tuple is. */
            int unused_bits = 64 - 8 * included->length;
            uint64 word;

            memcpy(&word, payload + included->offset, sizeof(word));
            values[i] = (Datum)((int64)(word << unused_bits) >> unused_bits);
        } else {
            values[i] =
                PointerGetDatum(memcpy(space, payload + included->offset, included->length));
            space += (included->length + 7) / 8;
        }
    }
}

void lsi_deform_entry(const LsiEntryDesc *desc, const LsiBatch *batch, int entry,
                      LsiValueSpace *space, Datum *values, bool *nulls) {
    if (batch->coordinates != NULL)
        deform_key(desc, batch, entry, space, values, nulls);
    else
        memset(nulls, true, desc->key_columns);

    if (batch->payload != NULL)
        deform_payload(desc, batch, entry, space->included, values + desc->key_columns,
                       nulls + desc->key_columns);
    else if (desc->included_columns > 0)
        memset(nulls + desc->key_columns, true, desc->included_columns);
}
