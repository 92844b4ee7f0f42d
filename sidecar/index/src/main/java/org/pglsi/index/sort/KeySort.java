package org.pglsi.index.sort;

import java.util.stream.IntStream;
import org.pglsi.index.data.Coordinates;

/**
 * A stable radix sort of long keys, each with an int beside it, on every core. It splits on the
 * highest bits in which a range's keys differ, so skewed and repeated keys cost few passes.
 */
public final class KeySort {
  private static final int INSERTION_LIMIT = 48;
  private static final int PARALLEL_LIMIT = 1 << 16;
  private static final int MAX_DIGIT_BITS = 11;

  private final long[] keys;
  private final int[] values;
  private final long[] spareKeys;
  private final int[] spareValues;
  private final int base;

  private KeySort(long[] keys, int[] values, int from, int to) {
    this.keys = keys;
    this.values = values;
    this.spareKeys = new long[to - from];
    this.spareValues = new int[to - from];
    this.base = from;
  }

  /** The array 0, 1, ..., {@code size} − 1. */
  public static int[] identity(int size) {
    return IntStream.range(0, size).toArray();
  }

  /** Sorts {@code keys[from..to)} in signed order, and moves {@code values} along. */
  public static void sort(long[] keys, int[] values, int from, int to) {
    new KeySort(keys, values, from, to).sortRange(from, to);
  }

  /** Sorts the positions {@code order[from..to)} by their values in {@code column}. */
  public static void sortBy(double[] column, int[] order, int from, int to) {
    long[] keys = new long[to - from];
    int[] values = new int[to - from];
    for (int i = 0; i < keys.length; i++) {
      values[i] = order[from + i];
      keys[i] = Coordinates.rank(column[values[i]]);
    }
    sort(keys, values, 0, keys.length);
    System.arraycopy(values, 0, order, from, values.length);
  }

  private void sortRange(int from, int to) {
    int size = to - from;
    if (size <= INSERTION_LIMIT) {
      insertionSort(keys, values, from, to);
      return;
    }
    long min = keys[from];
    long max = min;
    for (int i = from; i < to; i++) {
      min = Math.min(min, keys[i]);
      max = Math.max(max, keys[i]);
    }
    if (min == max) {
      return;
    }
    int digitBits = Math.min(MAX_DIGIT_BITS, Integer.SIZE - Integer.numberOfLeadingZeros(size) - 2);
    int shift = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(max - min) - digitBits);
    int[] ends = distribute(from, to, min, shift, 1 << digitBits);
    if (shift == 0) {
      return;
    }
    if (size >= PARALLEL_LIMIT) {
      IntStream.range(0, ends.length)
          .parallel()
          .forEach(bucket -> sortRange(bucket == 0 ? from : ends[bucket - 1], ends[bucket]));
    } else {
      int start = from;
      for (int end : ends) {
        sortRange(start, end);
        start = end;
      }
    }
  }

  /** Groups a range by one digit, and returns where each group ends. */
  private int[] distribute(int from, int to, long min, int shift, int buckets) {
    int[] next = new int[buckets];
    for (int i = from; i < to; i++) {
      next[(int) ((keys[i] - min) >>> shift)]++;
    }
    for (int bucket = 0, start = from; bucket < buckets; bucket++) {
      int count = next[bucket];
      next[bucket] = start;
      start += count;
    }
    for (int i = from; i < to; i++) {
      int at = next[(int) ((keys[i] - min) >>> shift)]++ - base;
      spareKeys[at] = keys[i];
      spareValues[at] = values[i];
    }
    System.arraycopy(spareKeys, from - base, keys, from, to - from);
    System.arraycopy(spareValues, from - base, values, from, to - from);
    return next;
  }

  /** As {@link #sort}, without allocating, for keys that are few or nearly in order. */
  public static void insertionSort(long[] keys, int[] values, int from, int to) {
    for (int i = from + 1; i < to; i++) {
      long key = keys[i];
      int value = values[i];
      int at = i;
      for (; at > from && keys[at - 1] > key; at--) {
        keys[at] = keys[at - 1];
        values[at] = values[at - 1];
      }
      keys[at] = key;
      values[at] = value;
    }
  }
}
