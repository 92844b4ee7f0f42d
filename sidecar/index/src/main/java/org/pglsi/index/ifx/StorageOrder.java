package org.pglsi.index.ifx;

import org.pglsi.index.data.Entries;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.PageWriter;

/** Makes a leaf, in the order of the axis on which interpolation errs least (§4.2.1, §5.1.2). */
final class StorageOrder {
  private StorageOrder() {}

  /** Writes the entries {@code picks[from..to)} as one leaf. */
  static Leaf leaf(
      Entries source, int[] picks, int from, int to, IfxSettings settings, PageWriter pages) {
    int size = to - from;
    if (size == 0) {
      return Leaf.empty(settings);
    }
    Entries entries = new Entries(source.layout(), size);
    entries.addPicked(source, picks, from, to);
    int[] identity = KeySort.identity(size);
    int[] bestOrder = identity;
    int bestAxis = 0;
    long leastError = Long.MAX_VALUE;
    for (int axis = 0; axis < entries.dimensions(); axis++) {
      int[] order = identity.clone();
      KeySort.sortBy(entries.axis(axis), order, 0, size);
      long error = error(entries.axis(axis), order, settings.search());
      if (error < leastError) {
        bestOrder = order;
        bestAxis = axis;
        leastError = error;
      }
    }
    sortTies(entries, bestOrder, 0, size, bestAxis, 0);
    return new Leaf(
        pages.write(entries, bestOrder, 0, size, settings.pageCapacity()), bestAxis, settings);
  }

  /** In entries: the largest error, which a binary search pays, or else the sum (§4.2.2). */
  private static long error(double[] keys, int[] order, LocalSearch search) {
    Interpolation model =
        Interpolation.between(keys[order[0]], keys[order[order.length - 1]], order.length);
    int largest = 0;
    long sum = 0;
    for (int position = 0; position < order.length; position++) {
      int error = Math.abs(model.predict(keys[order[position]]) - position);
      largest = Math.max(largest, error);
      sum += error;
    }
    return search == LocalSearch.BINARY ? largest : sum;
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
