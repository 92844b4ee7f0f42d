package org.pglsi.index.store;

import java.util.Arrays;

/**
 * Collects the words of a {@link Block}. Ints and floats lie two to a word, the first in the low
 * half, so that the stored bytes are a little-endian array of them.
 */
public final class Words {
  private long[] words;
  private int size;

  /** {@code expected} is the number of words, or a guess at it. */
  public Words(int expected) {
    words = new long[expected];
  }

  /** Element {@code index} of the ints that start at word {@code at}. */
  public static int intAt(long[] words, int at, int index) {
    return (int) (words[at + (index >>> 1)] >>> (index << 5));
  }

  /** Element {@code index} of the floats that start at word {@code at}. */
  public static float floatAt(long[] words, int at, int index) {
    return Float.intBitsToFloat(intAt(words, at, index));
  }

  /** The words that so many ints or floats take. */
  public static int forHalves(int count) {
    return (count + 1) >>> 1;
  }

  /** The number of words so far, which is where the next one goes. */
  public int size() {
    return size;
  }

  public Words add(long word) {
    int at = claim(1);
    words[at] = word;
    return this;
  }

  public Words addReal(double value) {
    return add(Double.doubleToRawLongBits(value));
  }

  /** Adds {@code source[from..to)}. */
  public Words addRange(long[] source, int from, int to) {
    int at = claim(to - from);
    System.arraycopy(source, from, words, at, to - from);
    return this;
  }

  public Words addAll(long[] values) {
    return addRange(values, 0, values.length);
  }

  public Words addReals(double[] values) {
    int at = claim(values.length);
    for (int i = 0; i < values.length; i++) {
      words[at + i] = Double.doubleToRawLongBits(values[i]);
    }
    return this;
  }

  public Words addInts(int[] values) {
    int at = claim(forHalves(values.length));
    for (int i = 0; i < values.length; i++) {
      words[at + (i >>> 1)] |= Integer.toUnsignedLong(values[i]) << (i << 5);
    }
    return this;
  }

  public Words addFloats(float[] values) {
    int[] bits = new int[values.length];
    Arrays.setAll(bits, i -> Float.floatToRawIntBits(values[i]));
    return addInts(bits);
  }

  /** Adds a list in the form that {@link PageList#in} views. */
  public Words addPages(PageList pages) {
    pages.addTo(this);
    return this;
  }

  private int claim(int count) {
    if (size + count > words.length) {
      words = Arrays.copyOf(words, Math.addExact(size + size / 2, count));
    }
    size += count;
    return size - count;
  }

  /** The words. Nothing may be added afterwards. */
  public long[] finish() {
    return size == words.length ? words : Arrays.copyOf(words, size);
  }
}
