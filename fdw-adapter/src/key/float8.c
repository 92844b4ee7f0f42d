/* The key type float8: one column for each axis, with the comparisons of a B-tree. */
#include "postgres.h"

#include "catalog/pg_type.h"

#include "key/key_type.h"

static bool has_class(Oid family, Oid type) {
    return type == FLOAT8OID;
}

static void read_value(Datum value, ItemPointer row, double *coordinates) {
    coordinates[0] = lsi_coordinate(DatumGetFloat8(value));
}

static Datum restore(const LsiKeyDesc *key, const LsiBatch *batch, int entry, int axis,
                     LsiKeySpace *space) {
    return Float8GetDatum(lsi_batch_coordinate(batch, entry, axis));
}

static bool is_float(Oid type) {
    return type == FLOAT8OID || type == FLOAT4OID;
}

static bool knows_operator(StrategyNumber strategy, Oid argument_type) {
    return is_float(argument_type) && strategy >= BTLessStrategyNumber &&
           strategy <= BTGreaterStrategyNumber;
}

/* Floats compare in the order of the coordinates, where NaN is the greatest value. */
static void narrow(LsiQuery *query, const LsiKeyDesc *key, const ScanKeyData *condition) {
    Datum argument = condition->sk_argument;
    double value = lsi_coordinate(condition->sk_subtype == FLOAT8OID ? DatumGetFloat8(argument)
                                                                     : DatumGetFloat4(argument));
    int axis = condition->sk_attno - 1;

    switch (condition->sk_strategy) {
    case BTLessStrategyNumber:
        query->empty |= value == -INFINITY;
        lsi_query_narrow(query, axis, -INFINITY,
                         isnan(value) ? INFINITY : nextafter(value, -INFINITY));
        break;
    case BTLessEqualStrategyNumber:
        lsi_query_narrow(query, axis, -INFINITY, value);
        break;
    case BTEqualStrategyNumber:
        lsi_query_narrow(query, axis, value, value);
        break;
    case BTGreaterEqualStrategyNumber:
        lsi_query_narrow(query, axis, value, NAN);
        break;
    default:
        query->empty |= isnan(value);
        lsi_query_narrow(query, axis, value == INFINITY ? NAN : nextafter(value, INFINITY), NAN);
    }
}

const LsiKeyType lsi_float8_key = {
    .axes = 1,
    .has_class = has_class,
    .read = read_value,
    .restore = restore,
    .knows_operator = knows_operator,
    .is_exact = is_float,
    .narrow = narrow,
};
