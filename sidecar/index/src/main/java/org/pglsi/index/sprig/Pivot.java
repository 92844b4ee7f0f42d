package org.pglsi.index.sprig;

import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;

/**
 * Distances from a cell's pivot, as keys that order the cell's entries. A key is the bits of a
 * quarter of the distance, which is finite for all finite points. The bounds allow for rounding.
 */
record Pivot(double x, double y) {
  private static final double SCALE = 0.25;

  /** Far above the relative error of three distances. MIN_NORMAL covers their underflow. */
  private static final double SLACK = 0x1p-44;

  /**
   * The entry of {@code order[from..to)} that is farthest from the first. Rings around a point on
   * the rim cut a cell into slices; rings around its middle would all have the middle in their box.
   */
  static Pivot onRim(Entries entries, int[] order, int from, int to) {
    double[] xs = entries.axis(0);
    double[] ys = entries.axis(1);
    int farthest = order[from];
    Pivot first = new Pivot(xs[farthest], ys[farthest]);
    double most = 0;
    for (int i = from; i < to; i++) {
      double distance = offset(xs[order[i]], first.x) + offset(ys[order[i]], first.y);
      if (distance > most) {
        most = distance;
        farthest = order[i];
      }
    }
    return new Pivot(xs[farthest], ys[farthest]);
  }

  private static double offset(double value, double from) {
    return Math.abs(value * SCALE - from * SCALE);
  }

  long key(double pointX, double pointY) {
    return Double.doubleToRawLongBits(Distance.hypot(offset(pointX, x), offset(pointY, y)));
  }

  long key(Entries entries, int entry) {
    return key(entries.axis(0)[entry], entries.axis(1)[entry]);
  }

  /** At most the key of any point in the window. */
  long leastKey(Window window) {
    double distance = Distance.hypot(nearSide(window, 0, x), nearSide(window, 1, y));
    double least = distance * (1 - SLACK) - Double.MIN_NORMAL;
    return least > 0 ? Double.doubleToRawLongBits(least) : 0;
  }

  /** At least the key of any point in the window. */
  long greatestKey(Window window) {
    double distance = Distance.hypot(farSide(window, 0, x), farSide(window, 1, y));
    return Double.doubleToRawLongBits(distance * (1 + SLACK) + Double.MIN_NORMAL);
  }

  private static double nearSide(Window window, int axis, double from) {
    return offset(Math.max(window.low(axis), Math.min(window.high(axis), from)), from);
  }

  private static double farSide(Window window, int axis, double from) {
    return Math.max(offset(window.low(axis), from), offset(window.high(axis), from));
  }

  /**
   * The triangle inequality: at most the distance between a point whose key is {@code inner} or
   * less and one whose key is {@code outer} or more. It may be negative.
   */
  static double gap(long inner, long outer) {
    double gap = Double.longBitsToDouble(outer) * (1 - SLACK) - Double.longBitsToDouble(inner);
    return Math.min(Double.MAX_VALUE, (gap - Double.MIN_NORMAL) / SCALE);
  }
}
