/* How an index's columns become an entry, and back. */
#ifndef LSI_LAYOUT_H
#define LSI_LAYOUT_H

#include "utils/geo_decls.h"
#include "utils/relcache.h"

#include "entry.h"

typedef enum LsiKeyForm {
    LSI_KEY_POINT,
    LSI_KEY_FLOATS /* a column for each axis */
} LsiKeyForm;

typedef struct LsiIncluded {
    int16 offset; /* in the payload */
    int16 length;
    bool by_value;
} LsiIncluded;

/* The payload is the included values, packed, and then a bit for each that is NULL. */
typedef struct LsiLayout {
    LsiShape shape;
    LsiKeyForm form;
    int key_columns;
    int included_columns;
    int null_bits_offset;
    LsiIncluded included[INDEX_MAX_KEYS];
} LsiLayout;

/* Room for the by-reference values of one entry. */
typedef struct LsiValueSpace {
    Point point;
    uint64 included[LSI_MAX_LANES + INDEX_MAX_KEYS];
} LsiValueSpace;

/* Raises an error if the index has columns that cannot be stored. */
extern void lsi_layout_of(Relation index, LsiLayout *layout);

extern void lsi_form_entry(const LsiLayout *layout, ItemPointer tid, const Datum *values,
                           const bool *nulls, LsiEntry *entry);

/* Gives the index's columns that the batch has; the others are NULL. */
extern void lsi_deform_entry(const LsiLayout *layout, const LsiBatch *batch, int entry,
                             LsiValueSpace *space, Datum *values, bool *nulls);

#endif
