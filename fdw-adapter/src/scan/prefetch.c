/*
 * Reading a row waits for memory four times in a row: the buffer's descriptor, the page's header,
 * the line pointer and the tuple. A batch tells which rows come next, so those waits can overlap,
 * and a page that is not in shared buffers can be read ahead by the kernel.
 *
 * Buffers are neither pinned nor locked here. What is read of them only picks an address to
 * prefetch.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_am.h"
#include "storage/buf_internals.h"
#include "storage/bufmgr.h"
#include "utils/rel.h"

#include "scan/prefetch.h"

#define LEAST_TABLE_BYTES (32 << 20)

bool lsi_prefetch_pays(Relation table) {
    return table->rd_rel->relpages > LEAST_TABLE_BYTES / BLCKSZ &&
           table->rd_rel->relam == HEAP_TABLE_AM_OID && !RelationUsesLocalBuffers(table) &&
           effective_io_concurrency > 0;
}

static const ItemIdData *line_pointer(Buffer buffer, uint64 row) {
    OffsetNumber slot = (OffsetNumber)(row - 1);

    return &((PageHeader)BufferGetPage(buffer))->pd_linp[Min(slot, MaxHeapTuplesPerPage)];
}

static Buffer fetch_page(Relation table, uint64 row) {
    Buffer buffer = PrefetchBuffer(table, MAIN_FORKNUM, lsi_row_block(row)).recent_buffer;

    if (buffer != InvalidBuffer) {
        __builtin_prefetch(GetBufferDescriptor(buffer - 1), 1);
        __builtin_prefetch(BufferGetPage(buffer));
        __builtin_prefetch(line_pointer(buffer, row));
    }
    return buffer;
}

static void fetch_tuple(Buffer buffer, uint64 row) {
    const char *tuple = BufferGetPage(buffer) + line_pointer(buffer, row)->lp_off % BLCKSZ;

    __builtin_prefetch(tuple);
    __builtin_prefetch(tuple + 63);
}

void lsi_prefetch(LsiPrefetch *prefetch, Relation table, const LsiBatch *batch, int entry) {
    const uint64 *rows = batch->rows;
    int halfway = entry + LSI_PREFETCH_ROWS / 2;

    for (; prefetch->next < Min(batch->count, entry + LSI_PREFETCH_ROWS); prefetch->next++) {
        int next = prefetch->next;
        bool same_page = next > 0 && lsi_row_block(rows[next]) == lsi_row_block(rows[next - 1]);

        prefetch->buffers[next % LSI_PREFETCH_ROWS] =
            same_page ? InvalidBuffer : fetch_page(table, rows[next]);
    }
    if (halfway < batch->count && prefetch->buffers[halfway % LSI_PREFETCH_ROWS] != InvalidBuffer)
        fetch_tuple(prefetch->buffers[halfway % LSI_PREFETCH_ROWS], rows[halfway]);
}
