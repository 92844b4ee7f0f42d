package org.pglsi.index.sprig;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;

/**
 * One axis of the grid (Bx or By). A value on a border belongs to the part above it. The first and
 * last parts are unbounded: the outer borders serve only for interpolation.
 */
final class Borders {
  static final int MAX_PARTS = 4096;

  /** Strictly ascending, unless the axis is constant and so has one part. */
  private final double[] values;

  private Borders(double[] values) {
    this.values = values;
  }

  /** Cuts at the quantiles of {@code sorted}. Repeated values can leave fewer parts. */
  static Borders atQuantiles(double[] sorted, int parts) {
    if (sorted.length == 0) {
      return new Borders(new double[2]);
    }
    double[] values = new double[parts + 1];
    double max = sorted[sorted.length - 1];
    values[0] = sorted[0];
    int count = 1;
    for (int part = 1; part < parts; part++) {
      double border = sorted[(int) ((long) part * sorted.length / parts)];
      if (border > values[count - 1] && border < max) {
        values[count++] = border;
      }
    }
    values[count] = max;
    return new Borders(Arrays.copyOf(values, count + 1));
  }

  int parts() {
    return values.length - 1;
  }

  /** The border at a position from 0 to {@link #parts}. */
  double at(int position) {
    return values[position];
  }

  /** No value in the part is below this. */
  double low(int part) {
    return part == 0 ? Double.NEGATIVE_INFINITY : values[part];
  }

  /** Every value in the part is below this. */
  double high(int part) {
    return part == parts() - 1 ? Double.POSITIVE_INFINITY : values[part + 1];
  }

  double clamp(double value) {
    double first = values[0];
    double last = values[parts()];
    return value < first ? first : value > last ? last : value;
  }

  /**
   * The local search: the part that holds {@code value}. It gallops from {@code guess}, so any part
   * will do as a guess, and the cost is logarithmic in its error.
   */
  int search(double value, int guess) {
    int low = guess;
    int high = guess + 1;
    for (int step = 1; low > 0 && value < values[low]; step *= 2) {
      high = low;
      low = Math.max(0, low - step);
    }
    for (int step = 1; high < parts() && value >= values[high]; step *= 2) {
      low = high;
      high = Math.min(parts(), high + step);
    }
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      if (value < values[middle]) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return low;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Borders borders && Arrays.equals(values, borders.values);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(values);
  }

  void write(ModelOutput out) {
    out.writeDoubles(values);
  }

  static Borders read(ModelInput in) {
    double[] values = in.readDoubles();
    if (values.length < 2 || values.length > MAX_PARTS + 1) {
      throw in.damaged("an axis of the grid has " + values.length + " borders");
    }
    return new Borders(values);
  }
}
