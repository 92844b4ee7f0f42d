package org.pglsi.index.data;

import java.util.Arrays;

/** A closed box in the order of {@link Coordinates}. Mutable, so that queries can reuse one. */
public final class Window {
  /** What {@link #sidesExceeded} gives for a box that lies outside. */
  public static final int APART = -1;

  private final double[] low;
  private final double[] high;

  /** A window that holds every entry, NULLs included. */
  public Window(int dimensions) {
    low = new double[dimensions];
    high = new double[dimensions];
    setUnbounded();
  }

  public static Window of(double[] low, double[] high) {
    Window window = new Window(low.length);
    for (int axis = 0; axis < low.length; axis++) {
      window.set(axis, low[axis], high[axis]);
    }
    return window;
  }

  public int dimensions() {
    return low.length;
  }

  public double low(int axis) {
    return low[axis];
  }

  public double high(int axis) {
    return high[axis];
  }

  public void set(int axis, double from, double to) {
    low[axis] = from;
    high[axis] = to;
  }

  public void setUnbounded() {
    Arrays.fill(low, Double.NEGATIVE_INFINITY);
    Arrays.fill(high, Coordinates.NULL);
  }

  /** Intersects one axis with a range. */
  public void narrow(int axis, double from, double to) {
    if (Coordinates.rank(from) > Coordinates.rank(low[axis])) {
      low[axis] = from;
    }
    if (Coordinates.rank(to) < Coordinates.rank(high[axis])) {
      high[axis] = to;
    }
  }

  /** Becomes the part of {@code window} inside the first of {@code boxes}; false if none is. */
  public boolean setIntersection(Window window, double[] boxes) {
    int dimensions = low.length;
    boolean any = true;
    for (int axis = 0; axis < dimensions; axis++) {
      set(axis, boxes[axis], boxes[dimensions + axis]);
      narrow(axis, window.low[axis], window.high[axis]);
      any &= low[axis] <= high[axis];
    }
    return any;
  }

  /** Its bounds, laid out as {@link Boxes} says. */
  public double[] toBox() {
    double[] box = Arrays.copyOf(low, 2 * low.length);
    System.arraycopy(high, 0, box, low.length, high.length);
    return box;
  }

  public boolean isFinite() {
    for (int axis = 0; axis < low.length; axis++) {
      if (!Double.isFinite(low[axis]) || !Double.isFinite(high[axis])) {
        return false;
      }
    }
    return true;
  }

  public boolean isPoint() {
    for (int axis = 0; axis < low.length; axis++) {
      if (low[axis] != high[axis]) {
        return false;
      }
    }
    return true;
  }

  /** Tests any entry, finite or not. The kernels are faster on finite ones. */
  public boolean contains(Entries entries, int entry) {
    for (int axis = 0; axis < low.length; axis++) {
      long rank = Coordinates.rank(entries.axis(axis)[entry]);
      if (rank < Coordinates.rank(low[axis]) || rank > Coordinates.rank(high[axis])) {
        return false;
      }
    }
    return true;
  }

  /** Where box number {@code box} of {@code boxes} lies. This window must be finite. */
  public Relation relate(double[] boxes, int box) {
    int dimensions = low.length;
    int at = 2 * dimensions * box;
    if (dimensions == 2) {
      double minX = boxes[at];
      double minY = boxes[at + 1];
      double maxX = boxes[at + 2];
      double maxY = boxes[at + 3];
      if (minX > high[0] || maxX < low[0] || minY > high[1] || maxY < low[1]) {
        return Relation.OUTSIDE;
      }
      return minX >= low[0] && maxX <= high[0] && minY >= low[1] && maxY <= high[1]
          ? Relation.INSIDE
          : Relation.CROSSING;
    }
    boolean inside = true;
    for (int axis = 0; axis < dimensions; axis++) {
      double min = boxes[at + axis];
      double max = boxes[at + dimensions + axis];
      if (min > high[axis] || max < low[axis]) {
        return Relation.OUTSIDE;
      }
      inside &= min >= low[axis] && max <= high[axis];
    }
    return inside ? Relation.INSIDE : Relation.CROSSING;
  }

  /** As for an array of boxes, of the box whose doubles are the words from {@code at} on. */
  public Relation relate(long[] words, int at) {
    int sides = sidesExceeded(words, at);
    return sides == APART ? Relation.OUTSIDE : sides == 0 ? Relation.INSIDE : Relation.CROSSING;
  }

  /**
   * A {@link #lowSide} or {@link #highSide} for each side of this finite window that a box reaches
   * beyond, or else {@link #APART}. The box's doubles are the words from {@code at} on.
   */
  public int sidesExceeded(long[] words, int at) {
    int dimensions = low.length;
    if (dimensions == 2) {
      double minX = Double.longBitsToDouble(words[at]);
      double minY = Double.longBitsToDouble(words[at + 1]);
      double maxX = Double.longBitsToDouble(words[at + 2]);
      double maxY = Double.longBitsToDouble(words[at + 3]);
      if (minX > high[0] || maxX < low[0] || minY > high[1] || maxY < low[1]) {
        return APART;
      }
      return sidesExceeded(0, minX, maxX) | sidesExceeded(1, minY, maxY);
    }
    int sides = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double min = Double.longBitsToDouble(words[at + axis]);
      double max = Double.longBitsToDouble(words[at + dimensions + axis]);
      if (min > high[axis] || max < low[axis]) {
        return APART;
      }
      sides |= sidesExceeded(axis, min, max);
    }
    return sides;
  }

  private int sidesExceeded(int axis, double min, double max) {
    return (min < low[axis] ? lowSide(axis) : 0) | (max > high[axis] ? highSide(axis) : 0);
  }

  public static int lowSide(int axis) {
    return 1 << (2 * axis);
  }

  public static int highSide(int axis) {
    return 2 << (2 * axis);
  }

  /** A bit for each axis on which a box reaches beyond this window. */
  public int axesExceeded(double[] boxes, int box) {
    int dimensions = low.length;
    int axes = 0;
    for (int axis = 0, at = 2 * dimensions * box; axis < dimensions; axis++, at++) {
      axes |= boxes[at] < low[axis] ? 1 << axis : 0;
      axes |= boxes[at + dimensions] > high[axis] ? 1 << axis : 0;
    }
    return axes;
  }

  /** The share of a box's volume that this finite window covers. They must intersect. */
  public double coveredShare(double[] boxes, int box) {
    int dimensions = low.length;
    int at = 2 * dimensions * box;
    double share = 1;
    for (int axis = 0; axis < dimensions; axis++) {
      double min = boxes[at + axis];
      double max = boxes[at + dimensions + axis];
      // Halves, because the extent of finite values can overflow.
      double extent = max / 2 - min / 2;
      if (extent > 0) {
        share *= (Math.min(max, high[axis]) / 2 - Math.max(min, low[axis]) / 2) / extent;
      }
    }
    return share;
  }

  @Override
  public String toString() {
    return Arrays.toString(low) + " to " + Arrays.toString(high);
  }
}
