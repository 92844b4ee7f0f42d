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
    // A difference has its sign bit set just if a bound is broken, given zeros of these signs.
    double minX = window.low(0) == 0 ? -0.0 : window.low(0);
    double maxX = window.high(0) + 0.0;
    double minY = window.low(1) == 0 ? -0.0 : window.low(1);
    double maxY = window.high(1) + 0.0;
    int count = 0;
    for (int i = 0, size = entries.size(); i < size; i++) {
      long signs =
          Double.doubleToRawLongBits(xs[i] - minX)
              | Double.doubleToRawLongBits(maxX - xs[i])
              | Double.doubleToRawLongBits(ys[i] - minY)
              | Double.doubleToRawLongBits(maxY - ys[i]);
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
