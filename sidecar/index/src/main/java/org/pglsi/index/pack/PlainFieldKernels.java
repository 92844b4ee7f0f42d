package org.pglsi.index.pack;

import static java.lang.Long.numberOfTrailingZeros;
import static org.pglsi.index.pack.Encoding.fieldAt;

/** The field kernels in scalar code. */
public final class PlainFieldKernels implements FieldKernels {
  /** Signs stand in for branches, which are unpredictable on a page that crosses a border. */
  @Override
  public void keepWithin(
      byte[] page, int start, int width, Selection selected, long least, long greatest) {
    long mask = Encoding.maskOf(width);
    int origin = selected.bitOf(start, width);
    long[] bits = selected.spelledOut();
    int size = 0;
    for (int done = 0; done < selected.span; done += Long.SIZE) {
      long outside = 0;
      for (int entry = Math.min(selected.span, done + Long.SIZE) - 1; entry >= done; entry--) {
        long field = fieldAt(page, origin + entry * width, mask);
        outside = 2 * outside + (((field - least) | (greatest - field)) >>> 63);
      }
      bits[done >>> 6] &= ~outside;
      size += Long.bitCount(bits[done >>> 6]);
    }
    selected.size = size;
  }

  @Override
  public void decimals(
      byte[] page,
      int start,
      int width,
      Selection selected,
      long base,
      double scale,
      double[] out,
      int first) {
    long mask = Encoding.maskOf(width);
    int origin = selected.bitOf(start, width);
    if (selected.size == selected.span) {
      for (int to = first, at = origin; to < first + selected.size; to++, at += width) {
        long field = fieldAt(page, at, mask);
        out[to] = Encoding.decimal(base + field, scale);
      }
      return;
    }
    for (int done = 0, to = first; done < selected.span; done += Long.SIZE) {
      for (long bits = selected.bits[done >>> 6]; bits != 0; bits &= bits - 1) {
        long field = fieldAt(page, origin + (done + numberOfTrailingZeros(bits)) * width, mask);
        out[to++] = Encoding.decimal(base + field, scale);
      }
    }
  }

  @Override
  public void binaries(
      byte[] page,
      int start,
      int width,
      Selection selected,
      long base,
      int shift,
      double[] out,
      int first) {
    long mask = Encoding.maskOf(width);
    int origin = selected.bitOf(start, width);
    if (selected.size == selected.span) {
      for (int to = first, at = origin; to < first + selected.size; to++, at += width) {
        long field = fieldAt(page, at, mask);
        out[to] = Encoding.binary(base + (field << shift));
      }
      return;
    }
    for (int done = 0, to = first; done < selected.span; done += Long.SIZE) {
      for (long bits = selected.bits[done >>> 6]; bits != 0; bits &= bits - 1) {
        long field = fieldAt(page, origin + (done + numberOfTrailingZeros(bits)) * width, mask);
        out[to++] = Encoding.binary(base + (field << shift));
      }
    }
  }

  @Override
  public void integers(
      byte[] page,
      int start,
      int width,
      Selection selected,
      long base,
      long low,
      int rise,
      long[] out,
      int first) {
    long mask = Encoding.maskOf(width);
    int origin = selected.bitOf(start, width);
    if (selected.size == selected.span) {
      for (int to = first, at = origin; to < first + selected.size; to++, at += width) {
        long field = fieldAt(page, at, mask);
        out[to] = base + (field & low) + ((field & ~low) << rise);
      }
      return;
    }
    for (int done = 0, to = first; done < selected.span; done += Long.SIZE) {
      for (long bits = selected.bits[done >>> 6]; bits != 0; bits &= bits - 1) {
        long field = fieldAt(page, origin + (done + numberOfTrailingZeros(bits)) * width, mask);
        out[to++] = base + (field & low) + ((field & ~low) << rise);
      }
    }
  }
}
