package org.pglsi.benchmarks.yardstick;

import java.util.Arrays;
import org.pglsi.index.data.Entries;

/**
 * The rows that a query delivers, column by column: x, y and id, or the id alone. The buffers are
 * kept from query to query.
 */
public final class Hits {
  private static final int FIRST_CAPACITY = 1024;

  private final boolean coordinates;
  double[] x = new double[FIRST_CAPACITY];
  double[] y = new double[FIRST_CAPACITY];
  long[] ids = new long[FIRST_CAPACITY];
  int size;

  /** Asks for x, y and id. */
  public Hits() {
    this(true);
  }

  /** Without {@code coordinates}, a contender may leave x and y undefined. */
  public Hits(boolean coordinates) {
    this.coordinates = coordinates;
  }

  public boolean hasCoordinates() {
    return coordinates;
  }

  public int size() {
    return size;
  }

  public double x(int hit) {
    return x[hit];
  }

  public double y(int hit) {
    return y[hit];
  }

  public long id(int hit) {
    return ids[hit];
  }

  public Hits clear() {
    size = 0;
    return this;
  }

  /** Takes over buffers that are already filled, so that their owner pays for no second copy. */
  public void adopt(Entries filled) {
    x = filled.axis(0);
    y = filled.axis(1);
    ids = filled.rowIds();
    size = filled.size();
  }

  void add(double atX, double atY, long id) {
    reserve(1);
    x[size] = atX;
    y[size] = atY;
    ids[size++] = id;
  }

  /** Makes room for {@code more} rows, which may replace the buffers. */
  void reserve(int more) {
    if (size + more > ids.length) {
      x = Arrays.copyOf(x, 2 * (size + more));
      y = Arrays.copyOf(y, x.length);
      ids = Arrays.copyOf(ids, x.length);
    }
  }
}
