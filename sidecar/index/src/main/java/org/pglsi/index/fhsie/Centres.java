package org.pglsi.index.fhsie;

import java.nio.LongBuffer;
import org.pglsi.index.data.Window;

/**
 * One partitioning model: a point belongs to its nearest centre, and on a tie to the first.
 *
 * <p>Coordinates are multiplied by a power of two that keeps squares in range. All squared
 * distances here take the same steps in the same order, and rounding is monotone, so the bounds for
 * a window or a box hold exactly for the points in it.
 */
final class Centres {
  static final int MAX_COUNT = 128;

  private final int dimensions;
  private final double scale;

  /** Scaled, centre by centre. */
  private final double[] values;

  Centres(int dimensions, double scale, double[] values) {
    this.dimensions = dimensions;
    this.scale = scale;
    this.values = values;
  }

  int dimensions() {
    return dimensions;
  }

  int count() {
    return values.length / dimensions;
  }

  /** A centre's coordinate in the units of the data. */
  double at(int centre, int axis) {
    return values[centre * dimensions + axis] / scale;
  }

  int nearest(double[] point) {
    if (dimensions == 2) {
      return nearestInPlane(point[0] * scale, point[1] * scale);
    }
    int nearest = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int centre = 0, count = count(); centre < count; centre++) {
      double square = squaredDistance(centre, point);
      if (square < least) {
        least = square;
        nearest = centre;
      }
    }
    return nearest;
  }

  private int nearestInPlane(double x, double y) {
    int nearest = 0;
    long least = Long.MAX_VALUE;
    for (int at = 0; at < values.length - 1; at += 2) {
      double dx = x - values[at];
      double dy = y - values[at + 1];
      // Squares order as their bits do, and masks spare a branch that is often mispredicted.
      long excess = Double.doubleToRawLongBits(dx * dx + dy * dy) - least;
      long nearer = excess >> 63;
      least += excess & nearer;
      nearest += (at - nearest) & (int) nearer;
    }
    return nearest / 2;
  }

  double squaredDistance(int centre, double[] point) {
    double sum = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double gap = point[axis] * scale - values[centre * dimensions + axis];
      sum += gap * gap;
    }
    return sum;
  }

  /** At most the squared distance of any point in the window. */
  double squaredGap(int centre, Window window) {
    double sum = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double value = values[centre * dimensions + axis];
      double below = window.low(axis) * scale - value;
      double above = value - window.high(axis) * scale;
      double gap = below > 0 ? below : above > 0 ? above : 0;
      sum += gap * gap;
    }
    return sum;
  }

  /** At least the squared distance of any point in box number {@code box}. */
  double squaredReach(int centre, double[] boxes, int box) {
    double sum = 0;
    for (int axis = 0, at = 2 * dimensions * box; axis < dimensions; axis++, at++) {
      double value = values[centre * dimensions + axis];
      double reach = Math.max(value - boxes[at] * scale, boxes[at + dimensions] * scale - value);
      sum += reach * reach;
    }
    return sum;
  }

  /** A squared distance as a length in the units of the data. */
  double length(double square) {
    return Math.sqrt(square) / scale;
  }

  /** Only these centres, which ascend, so that ties fall as before. */
  Centres keep(int[] centres) {
    double[] kept = new double[centres.length * dimensions];
    for (int i = 0; i < centres.length; i++) {
      System.arraycopy(values, centres[i] * dimensions, kept, i * dimensions, dimensions);
    }
    return new Centres(dimensions, scale, kept);
  }

  int words() {
    return 2 + values.length;
  }

  /** The count, the scale, then the centres. */
  void write(LongBuffer out) {
    out.put(count()).put(Double.doubleToRawLongBits(scale));
    Section.putDoubles(out, values, 0, values.length);
  }

  static Centres read(LongBuffer in, int dimensions) {
    double[] values = new double[(int) in.get() * dimensions];
    double scale = Double.longBitsToDouble(in.get());
    Section.getDoubles(in, values, 0, values.length);
    return new Centres(dimensions, scale, values);
  }
}
