package org.pglsi.index.rsmi;

import java.util.Arrays;
import org.pglsi.index.data.Entries;
import org.pglsi.index.store.Words;

/**
 * Maps coordinates to a perceptron's inputs: the bulk of each axis to [−1, 1], and all else to a
 * finite value. It goes by quantiles, because one far outlier would squeeze the rest into a point.
 */
final class InputScale {
  private static final int SAMPLE = 128;
  private static final float LIMIT = 4;

  /** Per axis, half the centre and half the radius: whole differences can overflow. */
  private final double[] halves;

  InputScale(double[] halves) {
    this.halves = halves;
  }

  static InputScale of(Entries points) {
    double[] halves = new double[2 * points.dimensions()];
    double[] values = new double[SAMPLE];
    for (int axis = 0; axis < points.dimensions(); axis++) {
      for (int i = 0; i < SAMPLE; i++) {
        values[i] = points.axis(axis)[(int) ((long) i * points.size() / SAMPLE)];
      }
      Arrays.sort(values);
      double low = values[2] / 4;
      double high = values[SAMPLE - 3] / 4;
      halves[2 * axis] = low + high;
      halves[2 * axis + 1] = Math.max(high - low, Double.MIN_VALUE);
    }
    return new InputScale(halves);
  }

  void addTo(Words out) {
    out.addReals(halves);
  }

  /** Proportional to the extent of the bulk of an axis. */
  double spread(int axis) {
    return halves[2 * axis + 1];
  }

  float input(int axis, double coordinate) {
    return input(coordinate, halves[2 * axis], halves[2 * axis + 1]);
  }

  /** The same, by the scale that {@link #addTo} put at word {@code at}. */
  static float input(long[] words, int at, int axis, double coordinate) {
    return input(
        coordinate,
        Double.longBitsToDouble(words[at + 2 * axis]),
        Double.longBitsToDouble(words[at + 2 * axis + 1]));
  }

  private static float input(double coordinate, double halfCentre, double halfRadius) {
    float input = (float) ((coordinate / 2 - halfCentre) / halfRadius);
    return input > LIMIT ? LIMIT : input < -LIMIT ? -LIMIT : input;
  }
}
