package org.pglsi.index.kernel;

import java.util.stream.IntStream;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;

/** The page kernels on the Vector API. No method passes a vector on: that would allocate it. */
public final class VectorPageKernels implements PageKernels {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();

  /**
   * Java 17 has no fast way from a mask to bits. So matches add up their powers of two, which a
   * double holds exactly for a block of this many entries.
   */
  private static final int BLOCK = 32;

  private static final double[] POWERS =
      IntStream.range(0, BLOCK).mapToDouble(bit -> Math.scalb(1.0, bit)).toArray();

  @Override
  public int filter(Entries entries, Window window, int[] matches) {
    int size = entries.size();
    int count = 0;
    for (int from = 0; from < size; from += BLOCK) {
      int length = Math.min(BLOCK, size - from);
      long bits = -1;
      for (int axis = 0; axis < entries.dimensions(); axis++) {
        bits &= between(entries.axis(axis), from, length, window.low(axis), window.high(axis));
      }
      for (; bits != 0; bits &= bits - 1) {
        matches[count++] = from + Long.numberOfTrailingZeros(bits);
      }
    }
    return count;
  }

  /** A bit for each of {@code length} values that lies in the closed range. */
  private static long between(double[] values, int from, int length, double min, double max) {
    // Spare capacity is read too, and masked off, which saves the scalar tail.
    int whole = Math.min(BLOCK, SPECIES.loopBound(values.length - from));
    DoubleVector zero = DoubleVector.zero(SPECIES);
    DoubleVector sum = zero;
    for (int i = 0; i < whole; i += LANES) {
      DoubleVector lanes = DoubleVector.fromArray(SPECIES, values, from + i);
      DoubleVector powers = DoubleVector.fromArray(SPECIES, POWERS, i);
      VectorMask<Double> above = lanes.compare(VectorOperators.GE, min);
      VectorMask<Double> below = lanes.compare(VectorOperators.LE, max);
      sum = sum.add(zero.blend(zero.blend(powers, above), below));
    }
    long bits = (long) sum.reduceLanes(VectorOperators.ADD);
    for (int i = whole; i < length; i++) {
      bits |= values[from + i] >= min && values[from + i] <= max ? 1L << i : 0;
    }
    return bits & ((1L << length) - 1);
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
