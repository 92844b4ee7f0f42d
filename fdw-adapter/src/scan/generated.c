/* In plain SQL the planner puts a virtual column's expression in its place. Here we do. */
#include "postgres.h"

#include "access/sysattr.h"
#include "executor/executor.h"
#include "nodes/makefuncs.h"
#include "rewrite/rewriteHandler.h"
#include "utils/rel.h"

#include "base/compat.h"
#include "scan/generated.h"

struct LsiGenerated {
    EState *executor;
    TupleTableSlot *row;
    ExprState *values[FLEXIBLE_ARRAY_MEMBER]; /* by column; NULL for one that is not wanted */
};

static bool is_wanted(const Bitmapset *columns, AttrNumber column) {
    return bms_is_member(InvalidAttrNumber - FirstLowInvalidHeapAttributeNumber, columns) ||
           bms_is_member(column - FirstLowInvalidHeapAttributeNumber, columns);
}

LsiGenerated *lsi_generated_begin(Relation table, const Bitmapset *columns) {
    TupleDesc desc = RelationGetDescr(table);

    if (likely(!lsi_has_virtual_columns(desc)))
        return NULL;

    EState *executor = CreateExecutorState();
    MemoryContext caller = MemoryContextSwitchTo(executor->es_query_cxt);
    LsiGenerated *generated = palloc0(sizeof(LsiGenerated) + desc->natts * sizeof(ExprState *));

    generated->executor = executor;
    generated->row = MakeSingleTupleTableSlot(desc, &TTSOpsVirtual);
    for (int i = 0; i < desc->natts; i++) {
        Form_pg_attribute column = TupleDescAttr(desc, i);

        if (column->attisdropped || !is_wanted(columns, i + 1))
            continue;

        Node *value =
            (Node *)makeVar(1, i + 1, column->atttypid, column->atttypmod, column->attcollation, 0);
        generated->values[i] =
            ExecPrepareExpr((Expr *)lsi_expand_virtual_columns(value, table), executor);
    }
    MemoryContextSwitchTo(caller);
    return generated;
}

TupleTableSlot *lsi_generated_fill(LsiGenerated *generated, TupleTableSlot *stored) {
    ExprContext *context = GetPerTupleExprContext(generated->executor);
    TupleTableSlot *row = ExecClearTuple(generated->row);

    ResetExprContext(context);
    context->ecxt_scantuple = stored;
    for (int i = 0; i < row->tts_tupleDescriptor->natts; i++) {
        row->tts_isnull[i] = true;
        if (generated->values[i] != NULL)
            row->tts_values[i] =
                ExecEvalExprSwitchContext(generated->values[i], context, &row->tts_isnull[i]);
    }
    return ExecStoreVirtualTuple(row);
}

void lsi_generated_end(LsiGenerated *generated) {
    ExecDropSingleTupleTableSlot(generated->row);
    FreeExecutorState(generated->executor);
}
