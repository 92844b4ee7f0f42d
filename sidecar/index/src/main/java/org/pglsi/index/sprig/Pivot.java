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

  /** The pivot lies so many of its cell's lengths from the cell. */
  private static final double REACH = 16;

  /** For a cell of one page. */
  static final Pivot UNUSED = new Pivot(0, 0);

  /**
   * The pivot for the entries {@code order[from..to)}: outside their box, in line with its longer
   * side. Its rings cut the box into nearly straight slices, whose own boxes hardly overlap. Rings
   * around the middle would all have the middle in their box.
   */
  static Pivot of(Entries entries, int[] order, int from, int to) {
    double[] xs = entries.axis(0);
    double[] ys = entries.axis(1);
    double left = xs[order[from]];
    double right = left;
    double bottom = ys[order[from]];
    double top = bottom;
    for (int i = from + 1; i < to; i++) {
      left = Math.min(left, xs[order[i]]);
      right = Math.max(right, xs[order[i]]);
      bottom = Math.min(bottom, ys[order[i]]);
      top = Math.max(top, ys[order[i]]);
    }
    return offset(left, right) >= offset(bottom, top)
        ? new Pivot(before(left, right), bottom / 2 + top / 2)
        : new Pivot(left / 2 + right / 2, before(bottom, top));
  }

  private static double before(double low, double high) {
    return Math.max(-Double.MAX_VALUE, low - REACH * (high - low));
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
