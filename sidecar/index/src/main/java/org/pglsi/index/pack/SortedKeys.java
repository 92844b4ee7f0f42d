package org.pglsi.index.pack;

/** The ascending keys of one page, compared with one bound. */
public interface SortedKeys {
  int size();

  /** Whether the key of an entry is above the bound. */
  boolean isAbove(int entry);

  /** The first entry of {@code from..to)} that is above the bound, or else {@code to}. */
  default int bisect(int from, int to) {
    int low = from;
    for (int high = to; low < high; ) {
      int middle = (low + high) >>> 1;
      if (isAbove(middle)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
