package org.pglsi.index.query;

import java.util.Arrays;
import org.pglsi.index.sort.KeySort;

/**
 * The nearest few of the entries offered so far, in order. It takes a page at a time through a
 * bucket sort and a merge, because a heap spends most of its time on mispredicted branches.
 */
final class Shortlist {
  private static final int CROWDED_BUCKET = 64;

  /** The bits of distances, which order as the distances do. Those from {@link #sorted} wait. */
  private long[] keys = new long[0];

  private int[] entries = new int[0];
  private long[] spareKeys = new long[0];
  private int[] spareEntries = new int[0];
  private int[] buckets = new int[0];
  private int[] bucketEnds = new int[1];
  private int capacity = 1;
  private int size;
  private int sorted;

  /** Empties the list, which from now on keeps {@code nearest} entries, at least one. */
  void reset(int nearest) {
    capacity = nearest;
    size = 0;
    sorted = 0;
  }

  int size() {
    return size;
  }

  long bytes() {
    return (2L * Long.BYTES + 4 * Integer.BYTES) * keys.length;
  }

  boolean isFull() {
    return size == capacity;
  }

  /** The distance that an entry must beat; +∞ until the list is full. */
  double limit() {
    return isFull() ? Double.longBitsToDouble(keys[size - 1]) : Double.POSITIVE_INFINITY;
  }

  /** Offers the entries {@code from..to)}, whose distances are neither negative nor NaN. */
  void offer(double[] distances, int from, int to) {
    reserve(size + to - from);
    long limit = isFull() ? keys[size - 1] : Long.MAX_VALUE;
    int end = size;
    for (int entry = from; entry < to; entry++) {
      long key = Double.doubleToRawLongBits(distances[entry]);
      keys[end] = key;
      entries[end] = entry;
      end += (int) ((key - limit) >>> 63);
    }
    size = end;
    if (size >= capacity) {
      settle();
    }
  }

  /** The live array whose first {@link #size} elements are the entries, nearest first. */
  int[] inOrder() {
    settle();
    return entries;
  }

  private void settle() {
    if (sorted == size) {
      return;
    }
    int fresh = sortWaiting();
    size = Math.min(capacity, sorted + fresh);
    for (int old = sorted - 1, next = fresh - 1; next >= 0; ) {
      int at = old + next + 1;
      if (old >= 0 && keys[old] > spareKeys[next]) {
        keys[at] = keys[old];
        entries[at] = entries[old--];
      } else {
        keys[at] = spareKeys[next];
        entries[at] = spareEntries[next--];
      }
    }
    sorted = size;
  }

  /** Sorts the waiting entries into the spare arrays; returns how many of them can be kept. */
  private int sortWaiting() {
    int count = size - sorted;
    int fullest = countBuckets(count);
    for (int i = 0; i < count; i++) {
      int at = bucketEnds[buckets[i]]++;
      spareKeys[at] = keys[sorted + i];
      spareEntries[at] = entries[sorted + i];
    }
    int kept = Math.min(count, capacity);
    int lastBucket = 0;
    while (bucketEnds[lastBucket] < kept) {
      lastBucket++;
    }
    if (fullest > CROWDED_BUCKET) {
      KeySort.sort(spareKeys, spareEntries, 0, bucketEnds[lastBucket]);
    } else {
      KeySort.insertionSort(spareKeys, spareEntries, 0, bucketEnds[lastBucket]);
    }
    return kept;
  }

  /** Gives each waiting entry a bucket and each bucket its start; returns the largest size. */
  private int countBuckets(int count) {
    long least = Long.MAX_VALUE;
    long greatest = 0;
    for (int i = sorted; i < size; i++) {
      least = Math.min(least, keys[i]);
      greatest = Math.max(greatest, keys[i]);
    }
    double nearest = Double.longBitsToDouble(least);
    double scale = count / (Double.longBitsToDouble(greatest) - nearest);
    Arrays.fill(bucketEnds, 0, count + 1, 0);
    for (int i = 0; i < count; i++) {
      // A range of zero or infinity gives NaN, and so bucket 0, which keeps the order.
      double place = (Double.longBitsToDouble(keys[sorted + i]) - nearest) * scale;
      buckets[i] = Math.min(count, (int) place);
      bucketEnds[buckets[i]]++;
    }
    int fullest = 0;
    for (int bucket = 0, start = 0; bucket <= count; bucket++) {
      int members = bucketEnds[bucket];
      bucketEnds[bucket] = start;
      start += members;
      fullest = Math.max(fullest, members);
    }
    return fullest;
  }

  private void reserve(int count) {
    if (keys.length < count) {
      int length = count + count / 2;
      keys = Arrays.copyOf(keys, length);
      entries = Arrays.copyOf(entries, length);
      spareKeys = new long[length];
      spareEntries = new int[length];
      buckets = new int[length];
      bucketEnds = new int[length + 1];
    }
  }
}
