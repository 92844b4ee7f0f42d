package org.pglsi.index.pack;

/** The field kernels in scalar code. */
public final class PlainFieldKernels implements FieldKernels {
  @Override
  public void decimals(
      byte[] page,
      int bit,
      int width,
      int count,
      long base,
      double scale,
      double[] out,
      int first) {
    long mask = Encoding.maskOf(width);
    for (int i = first, at = bit; i < first + count; i++, at += width) {
      out[i] = Encoding.decimal(base + Encoding.fieldAt(page, at, mask), scale);
    }
  }

  @Override
  public void binaries(
      byte[] page, int bit, int width, int count, long base, int shift, double[] out, int first) {
    long mask = Encoding.maskOf(width);
    for (int i = first, at = bit; i < first + count; i++, at += width) {
      out[i] = Encoding.binary(base + (Encoding.fieldAt(page, at, mask) << shift));
    }
  }

  @Override
  public void integers(
      byte[] page,
      int bit,
      int width,
      int count,
      long base,
      long low,
      int rise,
      long[] out,
      int first) {
    long mask = Encoding.maskOf(width);
    for (int i = first, at = bit; i < first + count; i++, at += width) {
      out[i] = base + Encoding.spread(Encoding.fieldAt(page, at, mask), low, rise);
    }
  }
}
