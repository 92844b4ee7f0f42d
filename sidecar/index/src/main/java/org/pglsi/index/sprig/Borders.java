package org.pglsi.index.sprig;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.store.Words;

/**
 * One axis of the grid (Bx or By). A value on a border belongs to the part above it. The first and
 * last parts are unbounded: the outer borders serve only for interpolation.
 */
final class Borders {
  static final int MAX_PARTS = 4096;

  /** The borders are doubles, strictly ascending unless the axis is constant and has one part. */
  private final long[] words;

  private final int start;
  private final int parts;

  /** A view of the {@code parts} + 1 borders from word {@code start} on. */
  Borders(long[] words, int start, int parts) {
    this.words = words;
    this.start = start;
    this.parts = parts;
  }

  static Borders of(double[] values) {
    return new Borders(new Words(values.length).addReals(values).finish(), 0, values.length - 1);
  }

  /** Cuts at the quantiles of {@code sorted}. Repeated values can leave fewer parts. */
  static Borders atQuantiles(double[] sorted, int parts) {
    if (sorted.length == 0) {
      return of(new double[2]);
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
    return of(Arrays.copyOf(values, count + 1));
  }

  int parts() {
    return parts;
  }

  /** The border at a position from 0 to {@link #parts}. */
  double at(int position) {
    return Double.longBitsToDouble(words[start + position]);
  }

  /** No value in the part is below this. */
  double low(int part) {
    return part == 0 ? Double.NEGATIVE_INFINITY : at(part);
  }

  /** Every value in the part is below this. */
  double high(int part) {
    return part == parts - 1 ? Double.POSITIVE_INFINITY : at(part + 1);
  }

  double clamp(double value) {
    double first = at(0);
    double last = at(parts);
    return value < first ? first : value > last ? last : value;
  }

  /**
   * The local search: the part that holds {@code value}. It gallops from {@code guess}, so any part
   * will do as a guess, and the cost is logarithmic in its error.
   */
  int search(double value, int guess) {
    int low = guess;
    int high = guess + 1;
    for (int step = 1; low > 0 && value < at(low); step *= 2) {
      high = low;
      low = Math.max(0, low - step);
    }
    for (int step = 1; high < parts && value >= at(high); step *= 2) {
      low = high;
      high = Math.min(parts, high + step);
    }
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      if (value < at(middle)) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return low;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Borders borders
        && Arrays.equals(words, start, end(), borders.words, borders.start, borders.end());
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(Arrays.copyOfRange(words, start, end()));
  }

  /** The word after the last border. */
  int end() {
    return start + parts + 1;
  }

  void addTo(Words out) {
    out.addRange(words, start, end());
  }
}
