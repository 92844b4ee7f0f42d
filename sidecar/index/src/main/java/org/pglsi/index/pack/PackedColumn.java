package org.pglsi.index.pack;

import static org.pglsi.index.pack.Encoding.CHARS;
import static org.pglsi.index.pack.Encoding.LONGS;
import static org.pglsi.index.pack.Encoding.fieldAt;

/**
 * A view of one column of a {@link PackedPage}. An axis is searched on its fields: they rise with
 * the values, so a bound is turned into a field once, and no value is decoded. Searches are for
 * finite values only.
 */
public final class PackedColumn implements SortedKeys {
  private byte[] bytes = new byte[0];
  private int start;
  private int size;
  private long base;
  private int encoding;
  private int width;
  private int parameter;
  private int exceptions;
  private long mask;

  // What isAbove compares with.
  private double bound;
  private long leastAbove;

  /** Returns the end of the column's body. */
  int open(byte[] page, int descriptorAt, int bodyAt, int count) {
    if (bytes != page) {
      bytes = page;
    }
    start = bodyAt;
    size = count;
    base = (long) LONGS.get(page, descriptorAt);
    long rest = (long) LONGS.get(page, descriptorAt + Long.BYTES);
    encoding = (int) rest & 0xff;
    width = (int) (rest >>> 8) & 0xff;
    parameter = (int) (rest >>> 16) & 0xff;
    exceptions = (int) (rest >>> 24) & 0xff;
    mask = Encoding.maskOf(width);
    return exceptionAt(exceptions);
  }

  boolean isSound(boolean ofDoubles) {
    if (width > Encoding.MAX_UNALIGNED_WIDTH && width != Long.SIZE) {
      return false;
    }
    if (encoding == Encoding.DECIMAL) {
      return parameter <= Encoding.MAX_EXPONENT;
    }
    return exceptions == 0
        && parameter < Long.SIZE
        && (ofDoubles ? encoding == Encoding.BINARY : encoding <= Encoding.SPLIT_32);
  }

  private int exceptionAt(int number) {
    return start + Encoding.fieldBytes(size, width) + number * Encoding.EXCEPTION_BYTES;
  }

  private long field(int entry) {
    return fieldAt(bytes, (start << 3) + entry * width, mask);
  }

  /** The bits of one value, by the slow way that suits every encoding. */
  private long bitsOf(int entry) {
    for (int number = 0; number < exceptions; number++) {
      int at = exceptionAt(number);
      if ((char) CHARS.get(bytes, at) == entry) {
        return (long) LONGS.get(bytes, at + Short.BYTES);
      }
    }
    long field = field(entry);
    return switch (encoding) {
      case Encoding.INTEGER -> base + (field << parameter);
      case Encoding.BINARY -> Encoding.order(base + (field << parameter));
      case Encoding.DECIMAL ->
          Double.doubleToRawLongBits((double) (base + field) / Encoding.powerOfTen(parameter));
      default -> base + (field & ((1L << parameter) - 1)) + (field >>> parameter << split());
    };
  }

  private int split() {
    return encoding == Encoding.SPLIT_16 ? Short.SIZE : Integer.SIZE;
  }

  /** The value of one entry of an axis. */
  public double valueOf(int entry) {
    return Double.longBitsToDouble(bitsOf(entry));
  }

  void unpack(Selection selected, double[] out, int first) {
    byte[] page = bytes;
    int origin = start << 3;
    int step = width;
    long fieldMask = mask;
    long least = base;
    int count = selected.size;
    int[] picks = selected.picks;
    int bit = origin + selected.from * step;
    if (encoding == Encoding.DECIMAL) {
      double scale = Encoding.powerOfTen(parameter);
      if (selected.isRange) {
        FieldKernels.ACTIVE.decimals(page, bit, step, count, least, scale, out, first);
      } else {
        for (int i = 0; i < count; i++) {
          long field = fieldAt(page, origin + picks[i] * step, fieldMask);
          out[first + i] = Encoding.decimal(least + field, scale);
        }
      }
      if (exceptions > 0) {
        patch(selected, out, first);
      }
    } else if (selected.isRange) {
      FieldKernels.ACTIVE.binaries(page, bit, step, count, least, parameter, out, first);
    } else {
      int shift = parameter;
      for (int i = 0; i < count; i++) {
        long field = fieldAt(page, origin + picks[i] * step, fieldMask);
        out[first + i] = Encoding.binary(least + (field << shift));
      }
    }
  }

  /** Exceptions ascend by position, as the selection does. */
  private void patch(Selection selected, double[] out, int first) {
    for (int number = 0, member = 0; number < exceptions; number++) {
      int at = exceptionAt(number);
      int position = (char) CHARS.get(bytes, at);
      while (member < selected.size && selected.position(member) < position) {
        member++;
      }
      if (member < selected.size && selected.position(member) == position) {
        out[first + member] = Double.longBitsToDouble((long) LONGS.get(bytes, at + Short.BYTES));
      }
    }
  }

  void unpack(Selection selected, long[] out, int first) {
    int end = first + selected.size;
    if (encoding == Encoding.DECIMAL || encoding == Encoding.BINARY) {
      for (int i = first; i < end; i++) {
        out[i] = bitsOf(selected.position(i - first));
      }
      return;
    }
    byte[] page = bytes;
    int origin = start << 3;
    int step = width;
    long fieldMask = mask;
    long least = base;
    // An integer is a split with no low part.
    long lowMask = encoding == Encoding.INTEGER ? 0 : (1L << parameter) - 1;
    int rise = encoding == Encoding.INTEGER ? parameter : split() - parameter;
    if (selected.isRange) {
      int bit = origin + selected.from * step;
      FieldKernels.ACTIVE.integers(
          page, bit, step, selected.size, least, lowMask, rise, out, first);
    } else {
      int[] picks = selected.picks;
      for (int i = first; i < end; i++) {
        long field = fieldAt(page, origin + picks[i - first] * step, fieldMask);
        out[i] = least + Encoding.spread(field, lowMask, rise);
      }
    }
  }

  /** Whether the fields alone tell the order of the values. */
  private boolean comparesFields() {
    return exceptions == 0 && width < Long.SIZE;
  }

  /** The least field whose value is above {@code limit}; one past the greatest if there is none. */
  private long leastFieldAbove(double limit) {
    if (encoding == Encoding.BINARY) {
      // Both zeros are at most a limit of either.
      long key = Encoding.order(Double.doubleToRawLongBits(limit + 0.0));
      long steps = (key - base) >>> parameter;
      return key < base ? 0 : steps < 0 || steps > mask ? mask + 1 : steps + 1;
    }
    double scale = Encoding.powerOfTen(parameter);
    double guess = Math.floor(limit * scale);
    if (Math.abs(guess) > 2 * Encoding.DECIMAL_LIMIT - 4) {
      return guess < 0 ? 0 : mask + 1;
    }
    // The product and the quotients are rounded, which can move the answer by one either way.
    double whole =
        guess / scale > limit ? guess : (guess + 1) / scale > limit ? guess + 1 : guess + 2;
    return Math.max(0, Math.min(mask + 1, (long) whole - base));
  }

  /** The keys of this axis, on which the page must be sorted, beside a bound. */
  public SortedKeys comparedWith(double limit) {
    bound = limit;
    leastAbove = comparesFields() ? leastFieldAbove(limit) : -1;
    return this;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public boolean isAbove(int entry) {
    return leastAbove >= 0 ? field(entry) >= leastAbove : valueOf(entry) > bound;
  }

  /** Without branches, since which half holds the answer cannot be foreseen. */
  @Override
  public int bisect(int from, int to) {
    if (leastAbove < 0 || from >= to) {
      return SortedKeys.super.bisect(from, to);
    }
    int low = from;
    for (int left = to - from; left > 1; ) {
      int half = left >>> 1;
      low += half & (int) ((field(low + half - 1) - leastAbove) >> 63);
      left -= half;
    }
    return field(low) < leastAbove ? low + 1 : low;
  }

  /** Keeps the selected entries whose value lies from {@code low} to {@code high}. */
  public void keepWithin(double low, double high, Selection selected) {
    int count = selected.size;
    int[] picks = selected.room(count);
    int kept = 0;
    if (!comparesFields()) {
      for (int i = 0; i < count; i++) {
        int entry = selected.position(i);
        double value = valueOf(entry);
        picks[kept] = entry;
        kept += value >= low && value <= high ? 1 : 0;
      }
    } else {
      byte[] page = bytes;
      int origin = start << 3;
      int step = width;
      long fieldMask = mask;
      long least = leastFieldAbove(Math.nextDown(low));
      long greatest = leastFieldAbove(high) - 1;
      // Signs in place of branches, which are unpredictable on a page that crosses a border.
      if (selected.isRange) {
        int from = selected.from;
        for (int entry = from, bit = origin + from * step;
            entry < from + count;
            entry++, bit += step) {
          long field = fieldAt(page, bit, fieldMask);
          picks[kept] = entry;
          kept += (int) (~((field - least) | (greatest - field)) >>> 63);
        }
      } else {
        for (int i = 0; i < count; i++) {
          int entry = picks[i];
          long field = fieldAt(page, origin + entry * step, fieldMask);
          picks[kept] = entry;
          kept += (int) (~((field - least) | (greatest - field)) >>> 63);
        }
      }
    }
    selected.isRange = false;
    selected.size = kept;
  }
}
