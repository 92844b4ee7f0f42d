/* The list of key types. */
#include "postgres.h"

#include "key/key_type.h"

static const LsiKeyType *const key_types[] = {&lsi_point_key, &lsi_float8_key, &lsi_geometry_key,
                                              &lsi_geography_key};

const LsiKeyType *lsi_key_type_of(Oid family, Oid input_type) {
    for (int i = 0; i < lengthof(key_types); i++)
        if (key_types[i]->has_class(family, input_type))
            return key_types[i];
    return NULL;
}
