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
    if (encoding == Encoding.BINARY) {
      FieldKernels.ACTIVE.binaries(bytes, start, width, selected, base, parameter, out, first);
      return;
    }
    double scale = Encoding.powerOfTen(parameter);
    FieldKernels.ACTIVE.decimals(bytes, start, width, selected, base, scale, out, first);
    for (int number = 0; number < exceptions; number++) {
      int at = exceptionAt(number);
      int entry = (char) CHARS.get(bytes, at);
      if (selected.next(entry) == entry) {
        out[first + selected.rank(entry)] =
            Double.longBitsToDouble((long) LONGS.get(bytes, at + Short.BYTES));
      }
    }
  }

  void unpack(Selection selected, long[] out, int first) {
    if (encoding == Encoding.DECIMAL || encoding == Encoding.BINARY) {
      for (int entry = selected.next(0), to = first; entry >= 0; entry = selected.next(entry + 1)) {
        out[to++] = bitsOf(entry);
      }
      return;
    }
    // An integer is a split with no low part.
    long low = encoding == Encoding.INTEGER ? 0 : (1L << parameter) - 1;
    int rise = encoding == Encoding.INTEGER ? parameter : split() - parameter;
    FieldKernels.ACTIVE.integers(bytes, start, width, selected, base, low, rise, out, first);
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
    if (comparesFields()) {
      long least = leastFieldAbove(Math.nextDown(low));
      FieldKernels.ACTIVE.keepWithin(
          bytes, start, width, selected, least, leastFieldAbove(high) - 1);
      return;
    }
    for (int entry = selected.next(0); entry >= 0; entry = selected.next(entry + 1)) {
      double value = valueOf(entry);
      if (value < low || value > high) {
        selected.remove(entry);
      }
    }
  }
}
