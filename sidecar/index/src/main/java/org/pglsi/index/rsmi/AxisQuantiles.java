package org.pglsi.index.rsmi;

import java.util.Arrays;
import org.pglsi.index.data.Entries;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;

/** The piecewise linear distribution function of each axis (§4.3), kept as its quantiles. */
final class AxisQuantiles {
  private static final int SAMPLE_PER_PIECE = 64;

  private final double[][] quantiles;

  private AxisQuantiles(double[][] quantiles) {
    this.quantiles = quantiles;
  }

  static AxisQuantiles of(Entries entries, int pieces) {
    double[][] quantiles = new double[entries.dimensions()][pieces + 1];
    double[] sample = new double[Math.min(entries.size(), pieces * SAMPLE_PER_PIECE)];
    for (int axis = 0; axis < quantiles.length && sample.length > 0; axis++) {
      double[] values = entries.axis(axis);
      Arrays.setAll(sample, i -> values[(int) ((long) i * entries.size() / sample.length)]);
      Arrays.sort(sample);
      Arrays.setAll(quantiles[axis], i -> sample[(int) (i * (sample.length - 1L) / pieces)]);
    }
    return new AxisQuantiles(quantiles);
  }

  static AxisQuantiles read(ModelInput in, int dimensions) {
    double[][] quantiles = new double[dimensions][];
    for (int axis = 0; axis < dimensions; axis++) {
      quantiles[axis] = in.readDoubles();
      if (quantiles[axis].length < 2) {
        throw in.damaged("an axis has no quantiles");
      }
    }
    return new AxisQuantiles(quantiles);
  }

  void write(ModelOutput out) {
    for (double[] ofAxis : quantiles) {
      out.writeDoubles(ofAxis);
    }
  }

  /**
   * Half the length, around a coordinate, that holds {@code share} of the entries at the density
   * there. This is Equation 6 read off the inverse function, where no divisor can be zero.
   */
  double halfWidth(int axis, double coordinate, double share) {
    double[] borders = quantiles[axis];
    int pieces = borders.length - 1;
    int found = Arrays.binarySearch(borders, coordinate);
    int piece = Math.max(0, Math.min(pieces - 1, found >= 0 ? found : ~found - 1));
    return (borders[piece + 1] / 2 - borders[piece] / 2) * (pieces * share);
  }
}
