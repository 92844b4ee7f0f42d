package org.pglsi.index.fhsie;

import java.util.Arrays;
import org.pglsi.index.data.Entries;
import org.pglsi.index.sort.Sample;

/** Lloyd's algorithm on a sample (§III-A). */
final class KMeans {
  /** Keeps a scale and its reciprocal normal numbers. */
  private static final int MAX_EXPONENT = 1000;

  private KMeans() {}

  /**
   * Trains {@code count} centres on the entries {@code order[from..to)}. The seeds are sampled
   * entries, because they follow the density and so give clusters of like size.
   */
  static Centres train(
      Entries entries,
      int[] order,
      int from,
      int to,
      int count,
      Settings settings,
      Runnable checkCancelled) {
    int dimensions = entries.dimensions();
    int[] positions = Sample.positions(to - from, count * settings.samplesPerCentre());
    double[][] sample = new double[positions.length][dimensions];
    for (int i = 0; i < sample.length; i++) {
      entries.point(order[from + positions[i]], sample[i]);
    }
    double scale = scaleOf(sample);
    double[] values = new double[count * dimensions];
    int[] seeds = Sample.positions(sample.length, count);
    for (int at = 0; at < seeds.length * dimensions; at++) {
      values[at] = sample[seeds[at / dimensions]][at % dimensions] * scale;
    }
    for (int epoch = 0; epoch < settings.epochs(); epoch++) {
      checkCancelled.run();
      double[] means = means(sample, dimensions, scale, values);
      if (Arrays.equals(means, values)) {
        break;
      }
      values = means;
    }
    return Centres.of(dimensions, scale, values);
  }

  private static double scaleOf(double[][] sample) {
    double largest = 0;
    for (double[] point : sample) {
      for (double value : point) {
        largest = Math.max(largest, Math.abs(value));
      }
    }
    int exponent = largest == 0 ? 0 : Math.getExponent(largest);
    return Math.scalb(1.0, -Math.max(-MAX_EXPONENT, Math.min(MAX_EXPONENT, exponent)));
  }

  /** One round. A centre without members stays where it is. */
  private static double[] means(double[][] sample, int dimensions, double scale, double[] values) {
    Centres centres = Centres.of(dimensions, scale, values);
    double[] sums = new double[values.length];
    int[] members = new int[centres.count()];
    for (double[] point : sample) {
      int centre = centres.nearest(point);
      members[centre]++;
      for (int axis = 0; axis < dimensions; axis++) {
        sums[centre * dimensions + axis] += point[axis] * scale;
      }
    }
    for (int at = 0; at < sums.length; at++) {
      int size = members[at / dimensions];
      sums[at] = size == 0 ? values[at] : sums[at] / size;
    }
    return sums;
  }
}
