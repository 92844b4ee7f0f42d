package org.pglsi.index.pack;

import org.pglsi.index.kernel.KernelChoice;

/**
 * The hot loops over the selected fields of a column, which are {@code width} bits each from byte
 * {@code start} of a page on. Values go to {@code out} from {@code first} on, and up to eight
 * elements after them may be overwritten. Every implementation gives the same bits.
 */
public interface FieldKernels {
  /** The implementation that queries use. */
  FieldKernels ACTIVE =
      KernelChoice.vectorsEnabled() && !KernelChoice.vectorsDemanded()
          ? new WarmingFieldKernels(
              () -> FieldDrill.warm(KernelChoice.vectorTwin(FieldKernels.class)))
          : KernelChoice.choose(FieldKernels.class, new PlainFieldKernels());

  /**
   * Keeps the entries whose field lies from {@code least} to {@code greatest}, in a width under 64.
   */
  void keepWithin(byte[] page, int start, int width, Selection selected, long least, long greatest);

  /** Each value is {@code (base + field) / scale}. The sums are below 2^51 in magnitude. */
  void decimals(
      byte[] page,
      int start,
      int width,
      Selection selected,
      long base,
      double scale,
      double[] out,
      int first);

  /** Each value is the double whose order is {@code base + (field << shift)}. */
  void binaries(
      byte[] page,
      int start,
      int width,
      Selection selected,
      long base,
      int shift,
      double[] out,
      int first);

  /** Each value is {@code base + (field & low) + ((field & ~low) << rise)}. */
  void integers(
      byte[] page,
      int start,
      int width,
      Selection selected,
      long base,
      long low,
      int rise,
      long[] out,
      int first);
}
