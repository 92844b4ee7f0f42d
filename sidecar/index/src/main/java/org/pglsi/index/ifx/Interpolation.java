package org.pglsi.index.ifx;

import org.pglsi.index.store.PageList;

/**
 * Equation 1: the line through a leaf's least and greatest key, which maps a key to the number of a
 * record. It never falls as the key rises. Keys are halved, because the difference of two finite
 * ones can overflow.
 *
 * @param slope the paper's A
 */
record Interpolation(double halfLeast, double slope, int records) {
  static Interpolation between(double least, double greatest, int records) {
    double halfExtent = greatest * 0.5 - least * 0.5;
    double slope = halfExtent > 0 ? Math.min(Double.MAX_VALUE, records / halfExtent) : 0;
    return new Interpolation(least * 0.5, slope, records);
  }

  /** The line of one or more pages that ascend on an axis. */
  static Interpolation through(PageList pages, int axis) {
    return between(pages.low(0, axis), pages.high(pages.size() - 1, axis), (int) pages.entries());
  }

  int predict(double key) {
    // Subtracting first keeps the digits that A·x + B would cancel.
    return Math.max(0, Math.min(records - 1, (int) ((key * 0.5 - halfLeast) * slope)));
  }

  /** Over the keys of the records from number {@code first} on. */
  int largestError(double[] keys, int first) {
    int largest = 0;
    for (int i = 0; i < keys.length; i++) {
      largest = Math.max(largest, Math.abs(predict(keys[i]) - first - i));
    }
    return largest;
  }

  /** Over the keys of all records. */
  long errorSum(double[] keys) {
    long sum = 0;
    for (int i = 0; i < keys.length; i++) {
      sum += Math.abs(predict(keys[i]) - i);
    }
    return sum;
  }
}
