package org.pglsi.index.rsmi;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Where a leaf's entries, in curve order, are cut into pages. */
enum Packing {
  /** The paper's: the fewest pages that hold the entries, evenly filled. */
  FULL {
    @Override
    int usualEntries(int capacity) {
      return capacity;
    }

    @Override
    int[] cuts(long[] curveValues, int capacity) {
      int size = curveValues.length;
      int count = (size + capacity - 1) / capacity;
      int[] cuts = new int[count + 1];
      Arrays.setAll(cuts, page -> (int) ((long) page * size / count));
      return cuts;
    }
  },

  /**
   * Pages keep room for inserts, and end where the curve leaves a large cell of its grid. A page is
   * then close to a whole cell, and the boxes of cells do not overlap.
   */
  LOOSE {
    @Override
    int usualEntries(int capacity) {
      return capacity * 5 / 8;
    }

    @Override
    int[] cuts(long[] curveValues, int capacity) {
      IntStream.Builder cuts = IntStream.builder().add(0);
      cutAtCells(curveValues, 0, curveValues.length, capacity - capacity / 8, cuts);
      return cuts.build().toArray();
    }
  };

  /** About the entries of a new page. */
  abstract int usualEntries(int capacity);

  /** Each page's first entry, and then the number of entries. The values ascend. */
  abstract int[] cuts(long[] curveValues, int capacity);

  /**
   * Adds the ends of the pages for the entries {@code from..to)}. The highest bit in which two
   * curve values differ says how large a cell ends between them. Each side of a cut keeps a third
   * of {@code most}, so that no page is nearly empty.
   */
  private static void cutAtCells(
      long[] values, int from, int to, int most, IntStream.Builder cuts) {
    if (to - from <= most) {
      cuts.add(to);
      return;
    }
    int least = (most + 2) / 3;
    long bit = Long.highestOneBit(values[from + least - 1] ^ values[to - least]);
    int cut = bit == 0 ? (from + to) >>> 1 : from + least;
    while (bit != 0 && ((values[cut - 1] ^ values[cut]) & bit) == 0) {
      cut++;
    }
    cutAtCells(values, from, cut, most, cuts);
    cutAtCells(values, cut, to, most, cuts);
  }
}
