package org.pglsi.index.ifx;

import java.util.Arrays;
import org.pglsi.index.data.Entries;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageOrder;
import org.pglsi.index.store.PageWriter;

/** Makes a leaf, in the order of the axis on which interpolation errs least (§4.2.1, §5.1.2). */
final class StorageOrder {
  private StorageOrder() {}

  /** Writes the entries {@code picks[from..to)} as one leaf. */
  static Leaf leaf(
      Entries source, int[] picks, int from, int to, IfxSettings settings, PageWriter pages) {
    int size = to - from;
    if (size == 0) {
      return Leaf.empty(settings.dimensions());
    }
    Entries entries = new Entries(source.layout(), size);
    entries.addPicked(source, picks, from, to);
    int[] identity = KeySort.identity(size);
    int[] bestOrder = identity;
    int bestAxis = 0;
    int bestBound = 0;
    long leastCost = Long.MAX_VALUE;
    double[] keys = new double[size];
    for (int axis = 0; axis < entries.dimensions(); axis++) {
      int[] order = identity.clone();
      double[] column = entries.axis(axis);
      KeySort.sortBy(column, order, 0, size);
      for (int record = 0; record < size; record++) {
        keys[record] = column[order[record]];
      }
      Interpolation line = Interpolation.between(keys[0], keys[size - 1], size);
      int bound = line.largestError(keys, 0);
      // A binary search pays for the largest error, and the others for the mean (§4.2.2).
      long cost = settings.search() == LocalSearch.BINARY ? bound : line.errorSum(keys);
      if (cost < leastCost) {
        bestOrder = order;
        bestAxis = axis;
        bestBound = bound;
        leastCost = cost;
      }
    }
    sortTies(entries, bestOrder, 0, size, bestAxis, 0);
    int count = settings.pagesFor(size);
    int[] cuts = new int[count + 1];
    Arrays.setAll(cuts, page -> (int) ((long) page * size / count));
    PageList written = pages.write(entries, bestOrder, cuts, PageOrder.along(bestAxis));
    return Leaf.of(
        written, bestAxis, Interpolation.through(written, bestAxis), bestBound, 0, settings);
  }

  /** Orders the runs that are equal on axis {@code sorted} by the axes from {@code next} on. */
  static void sortTies(Entries entries, int[] order, int from, int to, int sorted, int next) {
    if (next == entries.dimensions()) {
      return;
    }
    double[] keys = entries.axis(sorted);
    for (int start = from; start < to; ) {
      int end = start + 1;
      while (end < to && keys[order[end]] == keys[order[start]]) {
        end++;
      }
      if (end - start > 1) {
        if (next != sorted) {
          KeySort.sortBy(entries.axis(next), order, start, end);
        }
        sortTies(entries, order, start, end, next, next + 1);
      }
      start = end;
    }
  }
}
