package org.pglsi.index.sprig;

import java.util.stream.IntStream;
import org.pglsi.index.data.Entries;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.PageWriter;

/** Entries sorted by cell, row by row. Threads may work on different cells at once. */
final class CellOrder {
  /** Stands for the cell after the last entry's. */
  static final int END = Integer.MAX_VALUE;

  private static final int ENTRIES_PER_TASK = 1 << 14;

  final Entries entries;
  final int[] order;

  /** The cell of entry {@code order[i]}, until {@link #sortAround} makes it the pivot key. */
  final long[] keys;

  CellOrder(Entries entries, IhTree model, PageWriter pages) {
    this.entries = entries;
    this.order = KeySort.identity(entries.size());
    this.keys = new long[entries.size()];
    IntStream.rangeClosed(0, keys.length / ENTRIES_PER_TASK)
        .parallel()
        .forEach(
            task -> {
              pages.checkCancelled();
              locate(model, task * ENTRIES_PER_TASK);
            });
    KeySort.sort(keys, order, 0, keys.length);
  }

  private void locate(IhTree model, int from) {
    double[] xs = entries.axis(0);
    double[] ys = entries.axis(1);
    int to = from + Math.min(ENTRIES_PER_TASK, keys.length - from);
    for (int entry = from; entry < to; entry++) {
      keys[entry] = model.locate(xs[entry], ys[entry]);
    }
  }

  int cellAt(int position) {
    return position < keys.length ? (int) keys[position] : END;
  }

  /** Where a row's entries start. Ask before any call of {@link #sortAround}. */
  int rowStart(int row) {
    int low = 0;
    for (int high = keys.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (keys[middle] < Cell.of(0, row)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** The first position in {@code from..limit)} that is not in {@code cell}, or else the limit. */
  int endOf(int cell, int from, int limit) {
    int end = from;
    while (end < limit && keys[end] == cell) {
      end++;
    }
    return end;
  }

  /** Sorts one cell's entries by their distance from its pivot. */
  void sortAround(Pivot pivot, int from, int to) {
    for (int i = from; i < to; i++) {
      keys[i] = pivot.key(entries, order[i]);
    }
    KeySort.sort(keys, order, from, to);
  }
}
