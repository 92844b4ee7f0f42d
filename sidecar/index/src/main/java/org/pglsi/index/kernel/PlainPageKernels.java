package org.pglsi.index.kernel;

import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;

/** The page kernels in scalar code. */
public final class PlainPageKernels implements PageKernels {
  @Override
  @SuppressWarnings("ShortCircuitBoolean") // Border pages make branches unpredictable.
  public int filter(Entries entries, Window window, int[] matches) {
    double[] xs = entries.axis(0);
    double[] ys = entries.axis(1);
    double minX = signedLow(window, 0);
    double maxX = signedHigh(window, 0);
    double minY = signedLow(window, 1);
    double maxY = signedHigh(window, 1);
    int count = 0;
    for (int i = 0, size = entries.size(); i < size; i++) {
      long signs = breach(xs[i], minX, maxX) | breach(ys[i], minY, maxY);
      matches[count] = i;
      count += (int) (~signs >>> 63);
    }
    for (int axis = 2; axis < entries.dimensions(); axis++) {
      double[] values = entries.axis(axis);
      double min = window.low(axis);
      double max = window.high(axis);
      int kept = 0;
      for (int i = 0; i < count; i++) {
        int entry = matches[i];
        matches[kept] = entry;
        kept += (values[entry] >= min) & (values[entry] <= max) ? 1 : 0;
      }
      count = kept;
    }
    return count;
  }

  @Override
  public int filterOn(int axis, Entries entries, Window window, int[] matches) {
    double[] values = entries.axis(axis);
    double min = signedLow(window, axis);
    double max = signedHigh(window, axis);
    int count = 0;
    for (int i = 0, size = entries.size(); i < size; i++) {
      matches[count] = i;
      count += (int) (~breach(values[i], min, max) >>> 63);
    }
    return count;
  }

  /** Negative just if a bound is broken, given that a zero is -0.0 below and 0.0 above. */
  private static long breach(double value, double min, double max) {
    return Double.doubleToRawLongBits(value - min) | Double.doubleToRawLongBits(max - value);
  }

  private static double signedLow(Window window, int axis) {
    return window.low(axis) == 0 ? -0.0 : window.low(axis);
  }

  private static double signedHigh(Window window, int axis) {
    return window.high(axis) + 0.0;
  }

  @Override
  public void distances(Entries entries, int from, double[] origin, double[] out) {
    double[] xs = entries.axis(0);
    double[] ys = entries.axis(1);
    int size = entries.size();
    for (int i = from; i < size; i++) {
      out[i] = Distance.hypot(xs[i] - origin[0], ys[i] - origin[1]);
    }
    for (int axis = 2; axis < entries.dimensions(); axis++) {
      double[] values = entries.axis(axis);
      for (int i = from; i < size; i++) {
        out[i] = Distance.hypot(out[i], values[i] - origin[axis]);
      }
    }
  }
}
