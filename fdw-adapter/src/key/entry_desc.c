/* Maps key columns to coordinates, and included columns to the payload. */
#include "postgres.h"

#include "commands/defrem.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "key/entry_desc.h"

#define KEY_HINT                                                                                   \
    "Index one column of type point, an expression such as (point(lon, lat)), or 2 to 6 columns "  \
    "of type float8. For a geometry or geography column, first run CREATE EXTENSION lsi_postgis."

static const LsiKeyType *type_of_column(Relation index, int column) {
    Form_pg_attribute attribute = TupleDescAttr(RelationGetDescr(index), column);
    const LsiKeyType *type =
        lsi_key_type_of(index->rd_opfamily[column], index->rd_opcintype[column]);

    if (type == NULL)
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("%s cannot index column \"%s\" of type %s",
                       get_am_name(index->rd_rel->relam), NameStr(attribute->attname),
                       format_type_be(attribute->atttypid)),
                errhint(KEY_HINT));
    return type;
}

static void describe_key(Relation index, LsiEntryDesc *desc) {
    const LsiKeyType *type = type_of_column(index, 0);
    bool combinable = type->axes == 1;

    for (int column = 1; column < desc->key_columns; column++)
        combinable &= type_of_column(index, column) == type;
    if (desc->key_columns > 1 && !combinable)
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("%s cannot index a point together with other key columns",
                       get_am_name(index->rd_rel->relam)),
                errhint(KEY_HINT));
    desc->format.dimensions = desc->key_columns * type->axes;
    if (desc->format.dimensions < 2 || desc->format.dimensions > LSI_MAX_DIMENSIONS)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("a learned index has 2 to %d dimensions, not %d", LSI_MAX_DIMENSIONS,
                       desc->format.dimensions),
                errhint(KEY_HINT));
    desc->key = (LsiKeyDesc){.type = type, .returnable = true};
    if (type->describe != NULL)
        type->describe(index, &desc->key);
}

static void form_key(const LsiEntryDesc *desc, ItemPointer tid, const Datum *values,
                     const bool *nulls, double *coordinates) {
    const LsiKeyType *type = desc->key.type;

    for (int column = 0; column < desc->key_columns; column++, coordinates += type->axes) {
        for (int axis = 0; nulls[column] && axis < type->axes; axis++)
            coordinates[axis] = lsi_null();
        if (!nulls[column])
            type->read(values[column], tid, coordinates);
    }
}

static void deform_key(const LsiEntryDesc *desc, const LsiBatch *batch, int entry,
                       LsiValueSpace *space, Datum *values, bool *nulls) {
    const LsiKeyType *type = desc->key.type;

    for (int column = 0, axis = 0; column < desc->key_columns; column++, axis += type->axes) {
        nulls[column] = lsi_is_null(lsi_batch_coordinate(batch, entry, axis));
        values[column] =
            nulls[column] ? (Datum)0 : type->restore(&desc->key, batch, entry, axis, &space->key);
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
