package org.pglsi.benchmarks.yardstick;

import java.util.Arrays;

/** A binary heap of ints, least key first. */
final class Heap {
  private double[] keys = new double[64];
  private int[] values = new int[64];
  private int size;

  int size() {
    return size;
  }

  void clear() {
    size = 0;
  }

  double leastKey() {
    return keys[0];
  }

  void push(double key, int value) {
    if (size == keys.length) {
      keys = Arrays.copyOf(keys, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    int at = size++;
    for (int parent = (at - 1) >> 1; at > 0 && keys[parent] > key; parent = (at - 1) >> 1) {
      put(at, keys[parent], values[parent]);
      at = parent;
    }
    put(at, key, value);
  }

  int pop() {
    int least = values[0];
    size--;
    replaceLeast(keys[size], values[size]);
    return least;
  }

  void replaceLeast(double key, int value) {
    int at = 0;
    for (int child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && keys[child + 1] < keys[child]) {
        child++;
      }
      if (keys[child] >= key) {
        break;
      }
      put(at, keys[child], values[child]);
      at = child;
    }
    put(at, key, value);
  }

  private void put(int at, double key, int value) {
    keys[at] = key;
    values[at] = value;
  }
}
