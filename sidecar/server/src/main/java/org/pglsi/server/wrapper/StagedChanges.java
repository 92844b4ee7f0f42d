package org.pglsi.server.wrapper;

import java.io.IOException;
import java.util.function.BooleanSupplier;
import org.pglsi.index.Changes;
import org.pglsi.index.Mark;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.server.protocol.Batch;
import org.pglsi.server.registry.MemoryBudget;
import org.pglsi.server.registry.OpenIndex;

/** Consecutive journal records that one connection has sent and the index has not taken yet. */
final class StagedChanges implements AutoCloseable {
  /**
   * The most records in one change. More would cost no less per record, and would keep other
   * connections waiting longer.
   */
  private static final int MAX_RECORDS = 1 << 20;

  /**
   * The most heap for one change, so that a backlog of any length is applied in steps that leave
   * most of the heap to other work.
   */
  private static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 8;

  private final OpenIndex index;
  private final MemoryBudget memory;
  private final Changes changes;
  private final Mark start;
  private final long recordBytes;
  private Mark end;
  private long heldBytes;

  StagedChanges(OpenIndex index, MemoryBudget memory, Mark start) {
    EntryLayout format = index.definition().layout();
    this.index = index;
    this.memory = memory;
    this.changes = new Changes(format);
    this.start = start;
    this.end = start;
    // Room to grow, and for the sorted copy that applying makes.
    this.recordBytes = 3L * Build.entryBytes(format) + Build.TRAINING_BYTES;
  }

  boolean isFor(OpenIndex other) {
    return index == other;
  }

  Mark end() {
    return end;
  }

  /** Takes records whose row ids still have their delete bit, and is true if more would fit. */
  boolean add(Entries records, long stampAfter) {
    long[] rowIds = records.rowIds();
    for (int i = 0; i < records.size(); i++) {
      boolean delete = (rowIds[i] & Batch.DELETE_BIT) != 0;
      rowIds[i] &= ~Batch.DELETE_BIT;
      changes.add(records, i, delete);
    }
    if (records.size() > 0) {
      end = new Mark(end.position() + records.size(), stampAfter);
    }
    long count = end.position() - start.position();
    if (!memory.resize(heldBytes, count * recordBytes)) {
      return false;
    }
    heldBytes = count * recordBytes;
    return count < MAX_RECORDS && heldBytes < MAX_BYTES;
  }

  /** Makes a new version, unless another client was faster, and returns the mark to go on from. */
  Mark apply(BooleanSupplier cancelled) throws IOException {
    return !end.equals(start) && index.apply(changes, start, end, cancelled) ? end : index.mark();
  }

  @Override
  public void close() {
    memory.resize(heldBytes, 0);
  }
}
