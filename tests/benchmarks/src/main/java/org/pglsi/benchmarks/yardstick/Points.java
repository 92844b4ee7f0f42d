package org.pglsi.benchmarks.yardstick;

import java.util.Arrays;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.sort.KeySort;

/** Finite points and their ids, column by column, with the loops that all yardsticks share. */
public final class Points {
  public final double[] x;
  public final double[] y;
  public final long[] ids;

  /** Each point's id is its position. */
  public Points(double[] x, double[] y) {
    this(x, y, LongStream.range(0, x.length).toArray());
  }

  private Points(double[] x, double[] y, long[] ids) {
    this.x = x;
    this.y = y;
    this.ids = ids;
  }

  /** The entries' first two axes and row ids. */
  static Points of(Entries entries) {
    return new Points(entries.axis(0), entries.axis(1), entries.rowIds()).slice(0, entries.size());
  }

  /** A copy, as the input of a build. */
  public Entries toEntries() {
    Entries entries = new Entries(new EntryLayout(2, 0), size());
    entries.resize(size());
    System.arraycopy(x, 0, entries.axis(0), 0, size());
    System.arraycopy(y, 0, entries.axis(1), 0, size());
    System.arraycopy(ids, 0, entries.rowIds(), 0, size());
    return entries;
  }

  public int size() {
    return ids.length;
  }

  /** The same points, each with the id that its position gives. */
  public Points withIds(IntToLongFunction idOfPosition) {
    return new Points(x, y, IntStream.range(0, size()).mapToLong(idOfPosition).toArray());
  }

  /** A copy of the positions {@code from} (inclusive) to {@code to} (exclusive). */
  public Points slice(int from, int to) {
    return new Points(
        Arrays.copyOfRange(x, from, to),
        Arrays.copyOfRange(y, from, to),
        Arrays.copyOfRange(ids, from, to));
  }

  /** A copy of the given positions, in their order. */
  public Points pick(int[] positions) {
    int count = positions.length;
    Points picked = new Points(new double[count], new double[count], new long[count]);
    Arrays.parallelSetAll(picked.x, i -> x[positions[i]]);
    Arrays.parallelSetAll(picked.y, i -> y[positions[i]]);
    Arrays.parallelSetAll(picked.ids, i -> ids[positions[i]]);
    return picked;
  }

  /** A copy of every {@code step}-th point, from position {@code first} on. */
  public Points every(int step, int first) {
    return pick(IntStream.iterate(first, i -> i < size(), i -> i + step).toArray());
  }

  public Box bounds(int from, int to) {
    double x0 = Double.POSITIVE_INFINITY;
    double y0 = Double.POSITIVE_INFINITY;
    double x1 = Double.NEGATIVE_INFINITY;
    double y1 = Double.NEGATIVE_INFINITY;
    for (int i = from; i < to; i++) {
      x0 = Math.min(x0, x[i]);
      y0 = Math.min(y0, y[i]);
      x1 = Math.max(x1, x[i]);
      y1 = Math.max(y1, y[i]);
    }
    return new Box(x0, y0, x1, y1);
  }

  public double squaredDistance(int position, double fromX, double fromY) {
    double dx = x[position] - fromX;
    double dy = y[position] - fromY;
    return dx * dx + dy * dy;
  }

  /** The positions of {@code keys} in ascending order. */
  static int[] orderOf(double[] keys) {
    int[] order = KeySort.identity(keys.length);
    KeySort.sortBy(keys, order, 0, order.length);
    return order;
  }

  /**
   * Adds those of a run that lie in the box. The first loop has no branch to mispredict, and leaves
   * the positions where the ids will go. The second fetches the columns of those alone.
   */
  void filter(int from, int to, Box box, Hits out) {
    out.reserve(to - from);
    long[] found = out.ids;
    int size = out.size;
    double x0 = box.x0();
    double y0 = box.y0();
    double x1 = box.x1();
    double y1 = box.y1();
    for (int i = from; i < to; i++) {
      found[size] = i;
      size +=
          (x[i] >= x0 ? 1 : 0) & (x[i] <= x1 ? 1 : 0) & (y[i] >= y0 ? 1 : 0) & (y[i] <= y1 ? 1 : 0);
    }
    fetch(size, out);
  }

  /**
   * Turns the positions that stand in place of ids, from the hits' end to {@code size}, into rows.
   */
  void fetch(int size, Hits out) {
    long[] found = out.ids;
    if (out.hasCoordinates()) {
      double[] foundX = out.x;
      double[] foundY = out.y;
      for (int hit = out.size; hit < size; hit++) {
        int at = (int) found[hit];
        foundX[hit] = x[at];
        foundY[hit] = y[at];
        found[hit] = ids[at];
      }
    } else {
      for (int hit = out.size; hit < size; hit++) {
        found[hit] = ids[(int) found[hit]];
      }
    }
    out.size = size;
  }

  /** Adds a whole run untested. */
  void copy(int from, int to, Hits out) {
    out.reserve(to - from);
    if (out.hasCoordinates()) {
      System.arraycopy(x, from, out.x, out.size, to - from);
      System.arraycopy(y, from, out.y, out.size, to - from);
    }
    System.arraycopy(ids, from, out.ids, out.size, to - from);
    out.size += to - from;
  }

  void swap(int a, int b) {
    double oldX = x[a];
    double oldY = y[a];
    long oldId = ids[a];
    x[a] = x[b];
    y[a] = y[b];
    ids[a] = ids[b];
    x[b] = oldX;
    y[b] = oldY;
    ids[b] = oldId;
  }

  /** Reorders a run so that no key before {@code nth} is above it, and none after it below. */
  void select(double[] keys, int from, int to, int nth) {
    int low = from;
    int high = to - 1;
    while (low < high) {
      double pivot = keys[nth];
      int i = low;
      int j = high;
      while (i <= j) {
        while (keys[i] < pivot) {
          i++;
        }
        while (keys[j] > pivot) {
          j--;
        }
        if (i <= j) {
          swap(i++, j--);
        }
      }
      low = j < nth ? i : low;
      high = nth < i ? j : high;
    }
  }

  /** Moves a run's keys below {@code border} to its front, and returns where the others start. */
  int partition(double[] keys, int from, int to, double border) {
    int next = from;
    for (int i = from; i < to; i++) {
      if (keys[i] < border) {
        swap(i, next++);
      }
    }
    return next;
  }
}
