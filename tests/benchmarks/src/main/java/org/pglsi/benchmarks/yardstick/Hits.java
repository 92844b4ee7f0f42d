package org.pglsi.benchmarks.yardstick;

import java.util.Arrays;

/** The ids that a query delivers. The buffer is kept from query to query. */
public final class Hits {
  long[] ids = new long[1024];
  int size;

  public int size() {
    return size;
  }

  public long id(int hit) {
    return ids[hit];
  }

  public Hits clear() {
    size = 0;
    return this;
  }

  /** Takes over a buffer that is already filled, so that its owner pays for no second copy. */
  public void adopt(long[] filled, int count) {
    ids = filled;
    size = count;
  }

  void add(long id) {
    reserve(1)[size++] = id;
  }

  /** The buffer, with room for {@code more} ids. */
  long[] reserve(int more) {
    if (size + more > ids.length) {
      ids = Arrays.copyOf(ids, 2 * (size + more));
    }
    return ids;
  }
}
