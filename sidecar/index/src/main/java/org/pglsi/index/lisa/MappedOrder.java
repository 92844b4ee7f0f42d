package org.pglsi.index.lisa;

import java.util.stream.IntStream;
import org.pglsi.index.data.Entries;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.PageWriter;

/** Entries sorted by mapped value: {@code mapped()[i]} belongs to entry {@code order()[i]}. */
final class MappedOrder {
  private static final int MAPPED_PER_TASK = 1 << 14;

  private final Entries entries;
  private final long[] mapped;
  private final int[] order;

  MappedOrder(Entries entries, Grid grid, PageWriter pages) {
    this.entries = entries;
    this.mapped = map(entries, grid, pages);
    this.order = KeySort.identity(mapped.length);
    KeySort.sort(mapped, order, 0, mapped.length);
  }

  private static long[] map(Entries entries, Grid grid, PageWriter pages) {
    long[] mapped = new long[entries.size()];
    IntStream.rangeClosed(0, mapped.length / MAPPED_PER_TASK)
        .parallel()
        .forEach(
            task -> {
              pages.checkCancelled();
              int from = task * MAPPED_PER_TASK;
              int to = from + Math.min(MAPPED_PER_TASK, mapped.length - from);
              for (int entry = from; entry < to; entry++) {
                mapped[entry] = grid.map(entries, entry);
              }
            });
    return mapped;
  }

  Entries entries() {
    return entries;
  }

  long[] mapped() {
    return mapped;
  }

  int[] order() {
    return order;
  }
}
