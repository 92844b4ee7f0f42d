package org.pglsi.benchmarks.yardstick;

import java.util.Arrays;

/**
 * A learned index of a sorted run of keys: line segments that predict a key's position, and a
 * search outwards from the prediction, which makes the answer exact.
 */
final class RankModel {
  /** A segment misses the first position of each of its keys by at most this. */
  private static final int ERROR = 16;

  private final double[] keys;
  private final int from;
  private final int to;
  private double[] firstKeys = new double[4];
  private double[] slopes = new double[4];
  private int[] starts = new int[4];
  private int segments;

  /** Each segment grows for as long as one slope serves all its keys. */
  RankModel(double[] keys, int from, int to) {
    this.keys = keys;
    this.from = from;
    this.to = to;
    for (int start = from, end; start < to; start = end) {
      double least = 0;
      double most = Double.MAX_VALUE;
      for (end = start + 1; end < to; end++) {
        if (keys[end] > keys[end - 1]) {
          double width = keys[end] - keys[start];
          double low = Math.max(least, (end - start - ERROR) / width);
          double high = Math.min(most, (end - start + ERROR) / width);
          if (low > high) {
            break;
          }
          least = low;
          most = high;
        }
      }
      add(start, most == Double.MAX_VALUE ? 0 : (least + most) / 2);
    }
  }

  private void add(int start, double slope) {
    if (segments == starts.length) {
      firstKeys = Arrays.copyOf(firstKeys, 2 * segments);
      slopes = Arrays.copyOf(slopes, 2 * segments);
      starts = Arrays.copyOf(starts, 2 * segments);
    }
    firstKeys[segments] = keys[start];
    slopes[segments] = slope;
    starts[segments++] = start;
  }

  /** The first position whose key is above {@code key}. */
  int above(double key) {
    return atLeast(Math.nextUp(key));
  }

  /** The first position whose key is not below {@code key}. */
  int atLeast(double key) {
    int segment = atLeast(firstKeys, 0, segments, key) - 1;
    if (segment < 0) {
      return from;
    }
    int last = (segment + 1 < segments ? starts[segment + 1] : to) - 1;
    int low = (int) Math.min(last, starts[segment] + slopes[segment] * (key - firstKeys[segment]));
    low = Math.max(from, low);
    int high = low + 1;
    for (int step = 4; low > from && keys[low] >= key; step *= 2) {
      high = low;
      low = Math.max(from, low - step);
    }
    for (int step = 4; high < to && keys[high] < key; step *= 2) {
      low = high;
      high = Math.min(to, high + step);
    }
    return atLeast(keys, low, high, key);
  }

  /** Plain binary search for the first position whose key is not below {@code key}. */
  static int atLeast(double[] sorted, int from, int to, double key) {
    int low = from;
    int high = to;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] < key) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
