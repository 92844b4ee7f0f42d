package org.pglsi.benchmarks.yardstick;

import java.util.Arrays;

/** One axis, cut into parts that hold equally many points. The outer parts are unbounded. */
final class Quantiles {
  private static final int SAMPLE = 500_000;

  private final double[] borders;

  /** {@code sample} is sorted. */
  Quantiles(double[] sample, int parts) {
    borders = new double[parts - 1];
    Arrays.setAll(borders, i -> sample[(int) ((i + 1L) * sample.length / parts)]);
  }

  /** The step between the positions of a sample. */
  static int sampleStep(Points points) {
    return Math.max(1, points.size() / SAMPLE);
  }

  static double[] sorted(double[] values) {
    double[] copy = values.clone();
    Arrays.sort(copy);
    return copy;
  }

  int parts() {
    return borders.length + 1;
  }

  int partOf(double value) {
    return RankModel.atLeast(borders, 0, borders.length, value);
  }
}
