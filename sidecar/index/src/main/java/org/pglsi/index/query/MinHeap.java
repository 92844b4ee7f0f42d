package org.pglsi.index.query;

import java.util.Arrays;

/** A binary heap of longs, least key first. */
public final class MinHeap {
  private double[] keys = new double[64];
  private long[] values = new long[64];
  private int size;

  public int size() {
    return size;
  }

  public void clear() {
    size = 0;
  }

  /** Lets go of most of the room beyond its elements. */
  void trim() {
    keys = Arrays.copyOf(keys, size + 1);
    values = Arrays.copyOf(values, size + 1);
  }

  long bytes() {
    return (long) (Double.BYTES + Long.BYTES) * keys.length;
  }

  public double leastKey() {
    return keys[0];
  }

  public void push(double key, long value) {
    if (size == keys.length) {
      keys = Arrays.copyOf(keys, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    int at = size++;
    while (at > 0 && keys[(at - 1) >> 1] > key) {
      int parent = (at - 1) >> 1;
      keys[at] = keys[parent];
      values[at] = values[parent];
      at = parent;
    }
    keys[at] = key;
    values[at] = value;
  }

  public long pop() {
    long least = values[0];
    size--;
    replaceLeast(keys[size], values[size]);
    return least;
  }

  public void replaceLeast(double key, long value) {
    int at = 0;
    for (int child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && keys[child + 1] < keys[child]) {
        child++;
      }
      if (keys[child] >= key) {
        break;
      }
      keys[at] = keys[child];
      values[at] = values[child];
      at = child;
    }
    keys[at] = key;
    values[at] = value;
  }
}
