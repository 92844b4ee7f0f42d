package org.pglsi.index.store;

import org.pglsi.index.data.Entries;
import org.pglsi.index.sort.KeySort;

/**
 * The order of the entries within a page. A window finds its bounds on a page's sorted axis by a
 * search, and tests only the entries between them.
 */
public final class PageOrder {
  /** As the kind hands them over. */
  public static final PageOrder AS_GIVEN = new PageOrder(-1);

  /** Ascending on the axis on which the page's box is longest. */
  public static final PageOrder LONGEST_AXIS = new PageOrder(-1);

  private final int axis;

  private PageOrder(int axis) {
    this.axis = axis;
  }

  /** Ascending on one axis. Entries that are equal there keep their order. */
  public static PageOrder along(int axis) {
    return new PageOrder(axis);
  }

  /** The axis for a page with box number {@code box}, or -1 to leave it as it is. */
  int axisFor(double[] boxes, int box, int dimensions) {
    if (this != LONGEST_AXIS) {
      return axis;
    }
    int longest = 0;
    double most = 0;
    for (int each = 0, at = 2 * dimensions * box; each < dimensions; each++, at++) {
      double extent = boxes[at + dimensions] - boxes[at];
      if (extent > most) {
        most = extent;
        longest = each;
      }
    }
    return longest;
  }

  /** The page if it ascends on the axis, or else {@code spare} with its entries in that order. */
  static Entries sorted(Entries page, int axis, Entries spare) {
    double[] keys = page.axis(axis);
    int size = page.size();
    int next = 1;
    while (next < size && keys[next - 1] <= keys[next]) {
      next++;
    }
    if (next >= size) {
      return page;
    }
    int[] order = new int[size];
    for (int entry = 0; entry < size; entry++) {
      order[entry] = entry;
    }
    KeySort.sortBy(keys, order, 0, size);
    spare.clear();
    spare.addPicked(page, order, 0, size);
    return spare;
  }
}
