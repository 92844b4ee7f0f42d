package org.pglsi.index.pack;

import org.pglsi.index.kernel.KernelChoice;

/**
 * Unpacks a run of fields: {@code count} of them, {@code width} bits each, from bit {@code bit} of
 * a page on. Values go to {@code out} from {@code first} on, and up to seven elements after them
 * may be overwritten. Every implementation gives the same bits.
 */
public interface FieldKernels {
  /** The implementation that queries use. */
  FieldKernels ACTIVE = KernelChoice.choose(FieldKernels.class, new PlainFieldKernels());

  /** Each value is {@code (base + field) / scale}. The sums are below 2^51 in magnitude. */
  void decimals(
      byte[] page, int bit, int width, int count, long base, double scale, double[] out, int first);

  /** Each value is the double whose order is {@code base + (field << shift)}. */
  void binaries(
      byte[] page, int bit, int width, int count, long base, int shift, double[] out, int first);

  /** Each value is {@code base + (field & low) + ((field & ~low) << rise)}. */
  void integers(
      byte[] page,
      int bit,
      int width,
      int count,
      long base,
      long low,
      int rise,
      long[] out,
      int first);
}
