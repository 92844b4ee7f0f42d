/* An OR becomes the boxes of its arms and the window around them, and needs the recheck. */
#include "postgres.h"

#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/array.h"

#include "key/clause.h"

typedef struct Compilation {
    Relation index;
    List *columns;
    int next_column;
    PlanState *plan;
} Compilation;

typedef struct Union {
    double *boxes;
    int count; /* may pass LSI_MAX_BOXES; then the hull has to do */
    int capacity;
    double low[LSI_MAX_DIMENSIONS], high[LSI_MAX_DIMENSIONS];
    bool keeps_odd;
} Union;

static LsiClause *compile(Compilation *compilation, Expr *condition) {
    LsiClause *clause = palloc0(sizeof(LsiClause));
    ListCell *cell;

    check_stack_depth();
    clause->source = condition;
    if (IsA(condition, BoolExpr)) {
        clause->form = is_orclause(condition) ? LSI_CLAUSE_OR : LSI_CLAUSE_AND;
        foreach (cell, ((BoolExpr *)condition)->args)
            clause->arms = lappend(clause->arms, compile(compilation, lfirst(cell)));
        return clause;
    }
    clause->form = IsA(condition, ScalarArrayOpExpr) ? LSI_CLAUSE_ANY : LSI_CLAUSE_KEY;
    clause->value = lsi_describe_condition(
        compilation->index, list_nth_int(compilation->columns, compilation->next_column++),
        condition, &clause->key);
    if (compilation->plan != NULL)
        clause->state = ExecInitExpr(clause->value, compilation->plan);
    return clause;
}

List *lsi_compile_clauses(Relation index, List *conditions, List *columns, PlanState *plan) {
    Compilation compilation = {index, columns, 0, plan};
    List *clauses = NIL;
    ListCell *cell;

    foreach (cell, conditions)
        clauses = lappend(clauses, compile(&compilation, lfirst(cell)));
    Assert(compilation.next_column == list_length(columns));
    return clauses;
}

static bool evaluate(const LsiClause *clause, const LsiValues *values, NullableDatum *result) {
    if (values->plan != NULL) {
        result->value = ExecEvalExpr(clause->state, values->plan->ps_ExprContext, &result->isnull);
        return true;
    }

    Const *constant = (Const *)estimate_expression_value(values->root, (Node *)clause->value);
    if (IsA(constant, Const))
        *result = (NullableDatum){constant->constvalue, constant->constisnull};
    return IsA(constant, Const);
}

static void add_box(Union *all, int dimensions, const double *low, const double *high) {
    for (int axis = 0; axis < dimensions; axis++) {
        if (all->count == 0 || lsi_rank(low[axis]) < lsi_rank(all->low[axis]))
            all->low[axis] = low[axis];
        if (all->count == 0 || lsi_rank(high[axis]) > lsi_rank(all->high[axis]))
            all->high[axis] = high[axis];
    }
    if (all->count == all->capacity && all->count < LSI_MAX_BOXES) {
        all->capacity = Max(8, 2 * all->capacity);

        size_t bytes = all->capacity * 2 * dimensions * sizeof(double);
        all->boxes = all->boxes == NULL ? palloc(bytes) : repalloc(all->boxes, bytes);
    }
    if (all->count < all->capacity) {
        memcpy(all->boxes + 2 * all->count * dimensions, low, dimensions * sizeof(double));
        memcpy(all->boxes + (2 * all->count + 1) * dimensions, high, dimensions * sizeof(double));
    }
    all->count++;
}

static void add_arm(Union *all, const LsiQuery *arm) {
    int dimensions = arm->dimensions;

    if (lsi_query_is_empty(arm))
        return;
    all->keeps_odd |= arm->keeps_odd;
    if (arm->box_count == 0)
        add_box(all, dimensions, arm->low, arm->high);
    for (int box = 0; box < arm->box_count; box++)
        add_box(all, dimensions, arm->boxes + 2 * box * dimensions,
                arm->boxes + (2 * box + 1) * dimensions);
}

static void narrow_to_union(LsiQuery *query, const Union *all) {
    query->needs_recheck = true;
    query->keeps_odd |= all->keeps_odd;
    query->empty |= all->count == 0;
    for (int axis = 0; all->count > 0 && axis < query->dimensions; axis++)
        lsi_query_narrow(query, axis, all->low[axis], all->high[axis]);
    if (query->box_count == 0 && all->count > 1 && all->count <= LSI_MAX_BOXES) {
        query->boxes = all->boxes;
        query->box_count = all->count;
    }
}

static void add_elements(LsiQuery *query, const LsiKeyDesc *desc, ScanKeyData key,
                         NullableDatum array) {
    Union all = {0};

    if (!array.isnull) {
        ArrayIterator elements = array_create_iterator(DatumGetArrayTypeP(array.value), 0, NULL);
        NullableDatum element;
        LsiQuery arm;

        while (array_iterate(elements, &element.value, &element.isnull)) {
            lsi_query_init(&arm, query->dimensions);
            lsi_set_key_value(&key, element.value, element.isnull);
            lsi_add_condition(&arm, desc, &key);
            add_arm(&all, &arm);
        }
        array_free_iterator(elements);
    }
    narrow_to_union(query, &all);
}

static bool add_arms(LsiQuery *query, const LsiKeyDesc *desc, const LsiClause *clause,
                     const LsiValues *values) {
    LsiQuery arm = *query;
    Union all = {0};
    ListCell *cell;

    foreach (cell, clause->arms) {
        if (clause->form == LSI_CLAUSE_OR)
            lsi_query_init(&arm, query->dimensions);
        if (!lsi_add_clause(&arm, desc, lfirst(cell), values))
            return false;
        if (clause->form == LSI_CLAUSE_OR)
            add_arm(&all, &arm);
    }
    if (clause->form == LSI_CLAUSE_OR)
        narrow_to_union(query, &all);
    else
        *query = arm;
    return true;
}

bool lsi_add_clause(LsiQuery *query, const LsiKeyDesc *desc, const LsiClause *clause,
                    const LsiValues *values) {
    ScanKeyData key = clause->key;
    NullableDatum value = {0};

    if (clause->arms != NIL)
        return add_arms(query, desc, clause, values);
    if (clause->value != NULL && !evaluate(clause, values, &value))
        return false;
    if (clause->form == LSI_CLAUSE_ANY) {
        add_elements(query, desc, key, value);
        return true;
    }
    if (clause->value != NULL)
        lsi_set_key_value(&key, value.value, value.isnull);
    lsi_add_condition(query, desc, &key);
    return true;
}
