package org.pglsi.index.pack;

import static org.pglsi.index.pack.Encoding.CHARS;
import static org.pglsi.index.pack.Encoding.LONGS;

/** Chooses the shortest {@link Encoding} of one column at a time, and writes it. One thread's. */
final class ColumnPacker {
  private static final int SAMPLES = 6;
  private static final int NO_EXPONENT = -1;

  /** Stands for an exception among the scaled values. */
  private static final long EXCEPTION = Long.MIN_VALUE;

  private long[] bits = new long[0];

  /** The scaled values of the shortest decimal encoding so far. */
  private long[] decimals = new long[0];

  private long[] trial = new long[0];
  private int count;

  // The shortest encoding so far.
  private int encoding;
  private long base;
  private int width;
  private int parameter;
  private int exceptions;
  private int size;

  /** Takes a column of coordinates. */
  void takeDoubles(double[] values, int length) {
    start(length);
    for (int i = 0; i < length; i++) {
      bits[i] = Double.doubleToRawLongBits(values[i]);
    }
    tryDoubles();
  }

  /** Takes a column of row ids. */
  void takeRowIds(long[] values, int length) {
    start(length);
    System.arraycopy(values, 0, bits, 0, length);
    tryRange(Encoding.INTEGER);
    trySplit(Encoding.SPLIT_16, Short.SIZE);
  }

  /** Takes a lane of payload, which may hold anything. */
  void takeLane(long[] values, int length) {
    start(length);
    System.arraycopy(values, 0, bits, 0, length);
    tryRange(Encoding.INTEGER);
    if (width > Integer.SIZE) {
      trySplit(Encoding.SPLIT_32, Integer.SIZE);
      tryDoubles();
    }
  }

  private void start(int length) {
    if (bits.length < length) {
      bits = new long[2 * length];
      decimals = new long[2 * length];
      trial = new long[2 * length];
    }
    count = length;
    size = Integer.MAX_VALUE;
  }

  private void tryDoubles() {
    tryRange(Encoding.BINARY);
    // A bit for each exponent that some sample needs.
    int needed = 0;
    for (int sample = 0, samples = Math.min(SAMPLES, count); sample < samples; sample++) {
      int exponent = leastExponent(bits[(2 * sample + 1) * count / (2 * samples)]);
      needed |= exponent == NO_EXPONENT ? 0 : 1 << exponent;
    }
    if (needed == 0) {
      return;
    }
    int greatest = 31 - Integer.numberOfLeadingZeros(needed);
    int firstException = tryDecimal(greatest);
    if (firstException >= 0) {
      // The sample may have missed the longest decimals.
      int exponent = leastExponent(bits[firstException]);
      if (exponent > greatest) {
        tryDecimal(exponent);
      }
    }
    // Or it may have hit a rare long one. One digit less is only a value that ends in zero.
    int next = 31 - Integer.numberOfLeadingZeros(needed ^ (1 << greatest));
    if (next >= 0 && next < greatest - 1) {
      tryDecimal(next);
    }
  }

  private static int leastExponent(long valueBits) {
    double magnitude = Math.abs(Double.longBitsToDouble(valueBits));
    for (int exponent = 0; exponent <= Encoding.MAX_EXPONENT; exponent++) {
      double scale = Encoding.powerOfTen(exponent);
      if (!(magnitude * scale < Encoding.DECIMAL_LIMIT)) {
        break;
      }
      if (scaled(valueBits, scale) != EXCEPTION) {
        return exponent;
      }
    }
    return NO_EXPONENT;
  }

  /** The integer that gives these very bits when it is divided by the scale. */
  private static long scaled(long valueBits, double scale) {
    // Adding zero turns -0 into 0, which no integer could give back.
    double whole = Math.rint(Double.longBitsToDouble(valueBits) * scale) + 0.0;
    return Math.abs(whole) < Encoding.DECIMAL_LIMIT
            && Double.doubleToRawLongBits(whole / scale) == valueBits
        ? (long) whole
        : EXCEPTION;
  }

  /** Returns the position of the first exception, or -1. */
  private int tryDecimal(int exponent) {
    double scale = Encoding.powerOfTen(exponent);
    long least = Long.MAX_VALUE;
    long greatest = Long.MIN_VALUE;
    int misses = 0;
    int firstMiss = -1;
    for (int i = 0; i < count; i++) {
      long whole = scaled(bits[i], scale);
      trial[i] = whole;
      if (whole != EXCEPTION) {
        least = Math.min(least, whole);
        greatest = Math.max(greatest, whole);
      } else if (misses++ == 0) {
        firstMiss = i;
      }
    }
    // The exponent is that of some value, so there is a least one.
    if (misses <= Encoding.MAX_EXCEPTIONS
        && adopt(Encoding.DECIMAL, least, bitsFor(greatest - least), exponent, misses)) {
      long[] spare = decimals;
      decimals = trial;
      trial = spare;
    }
    return firstMiss;
  }

  /** Frame of reference, without the low bits in which all values agree. */
  private void tryRange(int candidate) {
    long flip = candidate == Encoding.BINARY ? Long.MAX_VALUE : 0;
    long first = count == 0 ? 0 : bits[0] ^ ((bits[0] >> 63) & flip);
    long least = first;
    long greatest = first;
    long varying = 0;
    for (int i = 0; i < count; i++) {
      long key = bits[i] ^ ((bits[i] >> 63) & flip);
      least = Math.min(least, key);
      greatest = Math.max(greatest, key);
      varying |= key ^ first;
    }
    int shift = Long.numberOfTrailingZeros(varying) % Long.SIZE;
    adopt(candidate, least, bitsFor((greatest - least) >>> shift), shift, 0);
  }

  /** Frame of reference for the bits below {@code split}, and another for those from there on. */
  private void trySplit(int candidate, int split) {
    long lowMask = (1L << split) - 1;
    long leastLow = lowMask;
    long greatestLow = 0;
    long leastHigh = Long.MAX_VALUE;
    long greatestHigh = Long.MIN_VALUE;
    for (int i = 0; i < count; i++) {
      leastLow = Math.min(leastLow, bits[i] & lowMask);
      greatestLow = Math.max(greatestLow, bits[i] & lowMask);
      leastHigh = Math.min(leastHigh, bits[i] >> split);
      greatestHigh = Math.max(greatestHigh, bits[i] >> split);
    }
    if (count > 0) {
      int lowWidth = bitsFor(greatestLow - leastLow);
      int wholeWidth = lowWidth + bitsFor(greatestHigh - leastHigh);
      adopt(candidate, (leastHigh << split) + leastLow, wholeWidth, lowWidth, 0);
    }
  }

  private static int bitsFor(long unsigned) {
    return Long.SIZE - Long.numberOfLeadingZeros(unsigned);
  }

  /** Makes an encoding the choice, if it is shorter than the choice so far. */
  private boolean adopt(int candidate, long least, int needed, int detail, int misses) {
    int stored = needed > Encoding.MAX_UNALIGNED_WIDTH ? Long.SIZE : needed;
    int bytes = Encoding.fieldBytes(count, stored) + misses * Encoding.EXCEPTION_BYTES;
    if (bytes >= size) {
      return false;
    }
    encoding = candidate;
    base = least;
    width = stored;
    parameter = detail;
    exceptions = misses;
    size = bytes;
    return true;
  }

  /** Writes the column that was taken last, and returns its end. It may zero 8 bytes past that. */
  int write(byte[] page, int descriptorAt, int bodyAt) {
    LONGS.set(page, descriptorAt, base);
    page[descriptorAt + 8] = (byte) encoding;
    page[descriptorAt + 9] = (byte) width;
    page[descriptorAt + 10] = (byte) parameter;
    page[descriptorAt + 11] = (byte) exceptions;
    findFields();
    writeFields(page, bodyAt);
    int at = bodyAt + Encoding.fieldBytes(count, width);
    for (int i = 0; at < bodyAt + size; i++) {
      if (decimals[i] == EXCEPTION) {
        CHARS.set(page, at, (char) i);
        LONGS.set(page, at + Short.BYTES, bits[i]);
        at += Encoding.EXCEPTION_BYTES;
      }
    }
    return at;
  }

  /** Puts the fields in {@link #trial}. */
  private void findFields() {
    switch (encoding) {
      case Encoding.DECIMAL -> {
        for (int i = 0; i < count; i++) {
          trial[i] = decimals[i] == EXCEPTION ? 0 : decimals[i] - base;
        }
      }
      case Encoding.INTEGER, Encoding.BINARY -> {
        long flip = encoding == Encoding.BINARY ? Long.MAX_VALUE : 0;
        for (int i = 0; i < count; i++) {
          trial[i] = ((bits[i] ^ ((bits[i] >> 63) & flip)) - base) >>> parameter;
        }
      }
      default -> {
        int split = encoding == Encoding.SPLIT_16 ? Short.SIZE : Integer.SIZE;
        for (int i = 0; i < count; i++) {
          long rise = bits[i] - base;
          trial[i] = (rise & ((1L << split) - 1)) | (rise >>> split << parameter);
        }
      }
    }
  }

  private void writeFields(byte[] page, int bodyAt) {
    long word = 0;
    int used = 0;
    int at = bodyAt;
    for (int i = 0; i < count; i++) {
      long field = trial[i];
      word |= field << used;
      used += width;
      if (used >= Long.SIZE) {
        LONGS.set(page, at, word);
        at += Long.BYTES;
        used -= Long.SIZE;
        word = used == 0 ? 0 : field >>> (width - used);
      }
    }
    LONGS.set(page, at, word);
  }
}
