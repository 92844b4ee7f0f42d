/* Applies the journal's tail to batches. A delete has its entry's coordinates, so both filter. */
#include "postgres.h"

#include "journal/tail.h"

static int compare_rows(const void *a, const void *b) {
    return (*(const uint64 *)a > *(const uint64 *)b) - (*(const uint64 *)a < *(const uint64 *)b);
}

static int compare_inserts(const void *a, const void *b) {
    const LsiTailInsert *left = a, *right = b;

    return (left->rank > right->rank) - (left->rank < right->rank);
}

static void reserve(LsiTail *tail, LsiBatch *batch, int capacity) {
    if (batch->stride >= capacity)
        return;

    MemoryContext caller = MemoryContextSwitchTo(tail->context);
    uint64 *old = batch->rows;
    LsiBatch larger;

    lsi_batch_allocate(&larger, &tail->format, capacity);
    *batch = larger;
    if (old != NULL)
        pfree(old);
    MemoryContextSwitchTo(caller);
}

static void make_buffers(LsiTail *tail, const LsiEntryFormat *format) {
    if (tail->deletes == NULL) {
        tail->inserts = MemoryContextAlloc(tail->context, LSI_MAX_TAIL * sizeof(LsiTailInsert));
        tail->deletes = MemoryContextAlloc(tail->context, LSI_MAX_TAIL * sizeof(uint64));
    }
    if (memcmp(&tail->format, format, sizeof(*format)) != 0)
        tail->records.stride = tail->merged.stride = 0;
    tail->format = *format;
    reserve(tail, &tail->records, LSI_MAX_TAIL);
}

/* A delete undoes the insert before it, and else hides one of the sidecar's entries. */
static void add_delete(LsiTail *tail, uint64 row) {
    for (int i = 0; i < tail->insert_count; i++) {
        if (tail->records.rows[tail->inserts[i].record] == row) {
            tail->inserts[i] = tail->inserts[--tail->insert_count];
            return;
        }
    }
    tail->deletes[tail->delete_count++] = row;
}

static int64 rank_of(const LsiQuery *query, const LsiBatch *batch, int entry) {
    return query->ordered ? lsi_rank(lsi_query_distance(query, batch, entry)) : 0;
}

LsiJournalStatus lsi_tail_load(LsiTail *tail, LsiJournalReader *reader, uint64 end,
                               const LsiQuery *query, LsiFailure *failure) {
    const LsiBatch *records = &tail->records;

    Assert(end - reader->at.position <= LSI_MAX_TAIL && !lsi_tail_matters(tail));
    make_buffers(tail, reader->format);

    LsiJournalStatus status = lsi_journal_read(reader, end, &tail->records, failure);
    for (int i = 0; status == LSI_JOURNAL_OK && i < records->count; i++) {
        if (!lsi_query_holds(query, records, i))
            continue;
        if (records->rows[i] & LSI_DELETED)
            add_delete(tail, records->rows[i] & ~LSI_DELETED);
        else
            tail->inserts[tail->insert_count++] = (LsiTailInsert){rank_of(query, records, i), i};
    }
    qsort(tail->deletes, tail->delete_count, sizeof(uint64), compare_rows);
    if (query->ordered)
        qsort(tail->inserts, tail->insert_count, sizeof(LsiTailInsert), compare_inserts);
    return status;
}

/* Copies the columns that the output has. */
static void copy_entry(const LsiEntryFormat *format, const LsiBatch *from, int entry,
                       LsiBatch *to) {
    int at = to->count++;

    Assert(at < to->stride);
    to->rows[at] = from->rows[entry];
    for (int axis = 0; to->coordinates != NULL && axis < format->dimensions; axis++)
        to->coordinates[axis * to->stride + at] = lsi_batch_coordinate(from, entry, axis);
    for (int lane = 0; to->payload != NULL && lane < format->lanes; lane++)
        to->payload[lane * to->stride + at] = from->payload[lane * from->stride + entry];
}

static void copy_inserts_up_to(LsiTail *tail, int64 rank, LsiBatch *out) {
    while (tail->next_insert < tail->insert_count && tail->inserts[tail->next_insert].rank <= rank)
        copy_entry(&tail->format, &tail->records, tail->inserts[tail->next_insert++].record, out);
}

LsiBatch lsi_tail_merge(LsiTail *tail, const LsiQuery *query, const LsiBatch *batch, bool last) {
    reserve(tail, &tail->merged, batch->count + LSI_MAX_TAIL);

    LsiBatch out = tail->merged;
    out.coordinates = batch->coordinates != NULL ? out.coordinates : NULL;
    out.payload = batch->payload != NULL ? out.payload : NULL;
    for (int i = 0; i < batch->count; i++) {
        if (tail->next_insert < tail->insert_count)
            copy_inserts_up_to(tail, rank_of(query, batch, i), &out);
        if (bsearch(&batch->rows[i], tail->deletes, tail->delete_count, sizeof(uint64),
                    compare_rows) == NULL)
            copy_entry(&tail->format, batch, i, &out);
    }
    if (last)
        copy_inserts_up_to(tail, PG_INT64_MAX, &out);
    return out;
}
