/* How an index's columns become an entry, and back. */
#ifndef LSI_KEY_ENTRY_DESC_H
#define LSI_KEY_ENTRY_DESC_H

#include "key/key_type.h"

typedef struct LsiIncluded {
    int16 offset; /* in the payload */
    int16 length;
    bool by_value;
} LsiIncluded;

/* The payload is the included values, packed, and then a bit for each that is NULL. */
typedef struct LsiEntryDesc {
    LsiEntryFormat format;
    LsiKeyDesc key;
    int key_columns;
    int included_columns;
    int null_bits_offset;
    LsiIncluded included[INDEX_MAX_KEYS];
} LsiEntryDesc;

/* Room for the by-reference values of one entry. */
typedef struct LsiValueSpace {
    LsiKeySpace key;
    uint64 included[LSI_MAX_LANES + INDEX_MAX_KEYS];
} LsiValueSpace;

/* Whether lsi_deform_entry gives the value of this index column (from 0) as the table has it. */
static inline bool lsi_can_return(const LsiEntryDesc *desc, int column) {
    return column >= desc->key_columns || (column >= 0 && desc->key.returnable);
}

/* Raises an error if the index has columns that cannot be stored. */
extern void lsi_describe_entries(Relation index, LsiEntryDesc *desc);

extern void lsi_form_entry(const LsiEntryDesc *desc, ItemPointer tid, const Datum *values,
                           const bool *nulls, LsiEntry *entry);

/* Gives the index's columns that the batch has; the others are NULL. */
extern void lsi_deform_entry(const LsiEntryDesc *desc, const LsiBatch *batch, int entry,
                             LsiValueSpace *space, Datum *values, bool *nulls);

#endif
