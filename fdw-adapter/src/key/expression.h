/* Builds the expressions of derived conditions. */
#ifndef LSI_KEY_EXPRESSION_H
#define LSI_KEY_EXPRESSION_H

#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"

static inline Node *lsi_make_call(Oid function, Oid result, Node *first, Node *second) {
    return (Node *)makeFuncExpr(function, result, list_make2(first, second), InvalidOid, InvalidOid,
                                COERCE_EXPLICIT_CALL);
}

static inline Node *lsi_make_float8(double value) {
    return (Node *)makeConst(FLOAT8OID, -1, InvalidOid, sizeof(float8), Float8GetDatum(value),
                             false, true);
}

static inline OpExpr *lsi_make_condition(Oid operation, Node *key, Node *value) {
    return (OpExpr *)make_opclause(operation, BOOLOID, false, (Expr *)key, (Expr *)value,
                                   InvalidOid, InvalidOid);
}

#endif
