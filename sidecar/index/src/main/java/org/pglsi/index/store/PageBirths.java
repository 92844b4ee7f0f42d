package org.pglsi.index.store;

/** For pages that updates wrote, the number of the first snapshot to see each. Open-addressed. */
final class PageBirths {
  /** Pairs of a page reference and its number. No reference is 0, which marks a free pair. */
  private long[] pairs = new long[64];

  private int size;

  /** 0 for a page that was in the file from the start. */
  long of(long page) {
    return pairs[find(page) + 1];
  }

  void add(long page, long number) {
    if (++size * 4L > pairs.length) {
      long[] old = pairs;
      pairs = new long[2 * old.length];
      for (int at = 0; at < old.length; at += 2) {
        if (old[at] != 0) {
          set(find(old[at]), old[at], old[at + 1]);
        }
      }
    }
    set(find(page), page, number);
  }

  void remove(long page) {
    int at = find(page);
    if (pairs[at] == 0) {
      return;
    }
    size--;
    set(at, 0, 0);
    // The pairs that follow may have probed past this one, so they are placed again.
    for (at = after(at); pairs[at] != 0; at = after(at)) {
      long moved = pairs[at];
      long number = pairs[at + 1];
      set(at, 0, 0);
      set(find(moved), moved, number);
    }
  }

  private void set(int at, long page, long number) {
    pairs[at] = page;
    pairs[at + 1] = number;
  }

  private int find(long page) {
    int at = (int) ((page * 0x9e3779b97f4a7c15L) >>> Long.numberOfLeadingZeros(pairs.length - 1));
    at &= ~1;
    while (pairs[at] != 0 && pairs[at] != page) {
      at = after(at);
    }
    return at;
  }

  private int after(int at) {
    return (at + 2) & (pairs.length - 1);
  }
}
