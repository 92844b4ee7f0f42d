package org.pglsi.index.fhsie;

import java.util.Arrays;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.Words;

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
  private final long[] words;

  /** The scaled coordinates, centre by centre, are the words {@code first..end)}. */
  private final int first;

  private final int end;

  /** A view of the words from {@code at} on: the count, the scale, then the centres. */
  Centres(long[] words, int at, int dimensions) {
    this.dimensions = dimensions;
    this.scale = Double.longBitsToDouble(words[at + 1]);
    this.words = words;
    this.first = at + 2;
    this.end = first + (int) words[at] * dimensions;
  }

  /** {@code values} are scaled, centre by centre. */
  static Centres of(int dimensions, double scale, double[] values) {
    Words words = new Words(2 + values.length).add(values.length / dimensions).addReal(scale);
    return new Centres(words.addReals(values).finish(), 0, dimensions);
  }

  Words addTo(Words out) {
    return out.addRange(words, first - 2, end);
  }

  /** The word after its last. */
  int end() {
    return end;
  }

  int dimensions() {
    return dimensions;
  }

  int count() {
    return (int) words[first - 2];
  }

  private double scaled(int centre, int axis) {
    return Double.longBitsToDouble(words[first + centre * dimensions + axis]);
  }

  /** A centre's coordinate in the units of the data. */
  double at(int centre, int axis) {
    return scaled(centre, axis) / scale;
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
    int nearest = first;
    long least = Long.MAX_VALUE;
    for (int at = first; at < end; at += 2) {
      double dx = x - Double.longBitsToDouble(words[at]);
      double dy = y - Double.longBitsToDouble(words[at + 1]);
      // Squares order as their bits do, and masks spare a branch that is often mispredicted.
      long excess = Double.doubleToRawLongBits(dx * dx + dy * dy) - least;
      long nearer = excess >> 63;
      least += excess & nearer;
      nearest += (at - nearest) & (int) nearer;
    }
    return (nearest - first) / 2;
  }

  double squaredDistance(int centre, double[] point) {
    double sum = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double gap = point[axis] * scale - scaled(centre, axis);
      sum += gap * gap;
    }
    return sum;
  }

  /** At most the squared distance of any point in the window. */
  double squaredGap(int centre, Window window) {
    double sum = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double value = scaled(centre, axis);
      double below = window.low(axis) * scale - value;
      double above = value - window.high(axis) * scale;
      double gap = below > 0 ? below : above > 0 ? above : 0;
      sum += gap * gap;
    }
    return sum;
  }

  /** At least the squared distance of any point in the box of a block. */
  double squaredReach(int centre, PageList blocks, int block) {
    double sum = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double value = scaled(centre, axis);
      double reach =
          Math.max(
              value - blocks.low(block, axis) * scale, blocks.high(block, axis) * scale - value);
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
    Arrays.setAll(kept, at -> scaled(centres[at / dimensions], at % dimensions));
    return of(dimensions, scale, kept);
  }
}
