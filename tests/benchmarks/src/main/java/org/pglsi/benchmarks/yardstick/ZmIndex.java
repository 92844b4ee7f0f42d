package org.pglsi.benchmarks.yardstick;

import java.util.Arrays;

/**
 * The ZM index: points in Z order, and a model from Z value to position. Line segments stand in for
 * the paper's staged networks. A long range is split where the curve leaves the window.
 */
public final class ZmIndex implements Contender {
  /** Two of these fit a double's mantissa, so Z values are exact as the model's keys. */
  private static final int BITS = 26;

  private static final long X_BITS = 0x5555555555555555L;
  private static final long Y_BITS = ~X_BITS;

  /** Testing this many points costs about as much as the two searches of a split. */
  private static final int SHORT_RUN = 256;

  private final Box bounds;
  private final RankModel model;
  private final PagedRuns runs;

  // The Z values of the current window's corners.
  private long lowCorner;
  private long highCorner;

  public ZmIndex(Points source, int pageCapacity) {
    bounds = source.bounds(0, source.size());
    double[] keys = new double[source.size()];
    Arrays.parallelSetAll(keys, i -> (double) zValue(source.x[i], source.y[i]));
    int[] order = Points.orderOf(keys);
    double[] sorted = Arrays.stream(order).parallel().mapToDouble(i -> keys[i]).toArray();
    model = new RankModel(sorted, 0, sorted.length);
    runs = new PagedRuns(source.pick(order), pageCapacity);
  }

  private long zValue(double x, double y) {
    return spread(x, bounds.x0(), bounds.x1()) | (spread(y, bounds.y0(), bounds.y1()) << 1);
  }

  /** The number of a value's cell, on the even bits. */
  private static long spread(double value, double low, double high) {
    long bits = (long) ((value - low) / (high - low) * (1 << BITS));
    bits = Math.max(0, Math.min((1 << BITS) - 1, bits));
    bits = (bits | (bits << 16)) & 0x0000ffff0000ffffL;
    bits = (bits | (bits << 8)) & 0x00ff00ff00ff00ffL;
    bits = (bits | (bits << 4)) & 0x0f0f0f0f0f0f0f0fL;
    bits = (bits | (bits << 2)) & 0x3333333333333333L;
    return (bits | (bits << 1)) & X_BITS;
  }

  @Override
  public void window(Box box, Hits out) {
    runs.startQuery();
    lowCorner = zValue(box.x0(), box.y0());
    highCorner = zValue(box.x1(), box.y1());
    search(
        lowCorner,
        highCorner,
        model.atLeast((double) lowCorner),
        model.above((double) highCorner),
        box,
        out);
  }

  /** Searches the rectangle between two Z values, whose points lie in {@code from..to)}. */
  private void search(long low, long high, int from, int to, Box box, Hits out) {
    if (to - from <= SHORT_RUN || low == high) {
      runs.filter(from, to, box, out);
      return;
    }
    long top = Long.highestOneBit(low ^ high);
    boolean unbroken = (low ^ high) == 2 * top - 1 && (low & (2 * top - 1)) == 0;
    if (unbroken && offTheBorder(low, high, X_BITS) && offTheBorder(low, high, Y_BITS)) {
      runs.copy(from, to, out);
      return;
    }
    long lesserBits = (top - 1) & ((top & X_BITS) != 0 ? X_BITS : Y_BITS);
    long lowerEnd = (high & ~top) | lesserBits;
    long upperStart = (low | top) & ~lesserBits;
    search(low, lowerEnd, from, model.above((double) lowerEnd), box, out);
    search(upperStart, high, model.atLeast((double) upperStart), to, box, out);
  }

  private boolean offTheBorder(long low, long high, long axis) {
    return (low & axis) > (lowCorner & axis) && (high & axis) < (highCorner & axis);
  }

  @Override
  public long pagesRead() {
    return runs.pagesRead();
  }
}
