package org.pglsi.index.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorSpecies;
import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;

/** The page kernels on the Vector API. No method passes a vector on: that would allocate it. */
public final class VectorPageKernels implements PageKernels {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();

  private final PlainPageKernels plain = new PlainPageKernels();

  /** Stays scalar: Java 17 has no fast way from a mask to positions, and vectors gain nothing. */
  @Override
  public int filter(Entries entries, Window window, int[] matches) {
    return plain.filter(entries, window, matches);
  }

  @Override
  public int filterOn(int axis, Entries entries, Window window, int[] matches) {
    return plain.filterOn(axis, entries, window, matches);
  }

  @Override
  public void distances(Entries entries, int from, double[] origin, double[] out) {
    int size = entries.size();
    hypot(entries.axis(0), origin[0], entries.axis(1), origin[1], from, size, out);
    for (int axis = 2; axis < entries.dimensions(); axis++) {
      hypot(out, 0, entries.axis(axis), origin[axis], from, size, out);
    }
  }

  /** {@link Distance#hypot}, operation for operation. */
  private static void hypot(
      double[] xs, double x, double[] ys, double y, int from, int to, double[] out) {
    int i = from;
    for (int whole = from + SPECIES.loopBound(to - from); i < whole; i += LANES) {
      DoubleVector a = DoubleVector.fromArray(SPECIES, xs, i).sub(x).abs();
      DoubleVector b = DoubleVector.fromArray(SPECIES, ys, i).sub(y).abs();
      VectorMask<Double> ascending = a.lt(b);
      DoubleVector larger = a.blend(b, ascending);
      DoubleVector ratio = b.blend(a, ascending).div(larger);
      DoubleVector length = larger.mul(ratio.mul(ratio).add(1).sqrt());
      // 0/0 and ∞/∞ give NaN, where the answer is the larger part.
      larger.blend(length, ratio.lt(2)).intoArray(out, i);
    }
    for (; i < to; i++) {
      out[i] = Distance.hypot(xs[i] - x, ys[i] - y);
    }
  }
}
