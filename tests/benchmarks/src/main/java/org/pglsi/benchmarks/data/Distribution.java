package org.pglsi.benchmarks.data;

import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** The papers' synthetic points. All lie in the unit square, and their axes are independent. */
enum Distribution {
  UNIFORM,
  /** RSMI's and FHSIE's. They give no parameters; a draw outside the square is repeated. */
  NORMAL,
  /** RSMI's and FHSIE's: uniform, with y raised to the fourth power. */
  SKEWED,
  /** LISA's, which gives no parameters: the r-th stripe of an axis has a weight of 1/r. */
  ZIPF;

  private static final double NORMAL_DEVIATION = 0.125;
  private static final int STRIPES = 1000;
  private static final double[] WEIGHT_THROUGH_STRIPE = harmonicNumbers();

  static @Nullable Distribution named(String name) {
    return Arrays.stream(values())
        .filter(value -> value.name().toLowerCase(Locale.ROOT).equals(name))
        .findFirst()
        .orElse(null);
  }

  double x(SplittableRandom random) {
    return switch (this) {
      case UNIFORM, SKEWED -> random.nextDouble();
      case NORMAL -> normal(random);
      case ZIPF -> zipf(random);
    };
  }

  double y(SplittableRandom random) {
    double value = x(random);
    return this == SKEWED ? value * value * value * value : value;
  }

  private static double normal(SplittableRandom random) {
    double value;
    do {
      value = random.nextGaussian(0.5, NORMAL_DEVIATION);
    } while (value < 0 || value >= 1);
    return value;
  }

  private static double zipf(SplittableRandom random) {
    double weight = random.nextDouble(WEIGHT_THROUGH_STRIPE[STRIPES - 1]);
    int found = Arrays.binarySearch(WEIGHT_THROUGH_STRIPE, weight);
    return ((found < 0 ? -found - 1 : found) + random.nextDouble()) / STRIPES;
  }

  private static double[] harmonicNumbers() {
    double[] sums = new double[STRIPES];
    double sum = 0;
    for (int stripe = 0; stripe < STRIPES; stripe++) {
      sum += 1.0 / (stripe + 1);
      sums[stripe] = sum;
    }
    return sums;
  }
}
