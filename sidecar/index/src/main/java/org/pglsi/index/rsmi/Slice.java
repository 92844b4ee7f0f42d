package org.pglsi.index.rsmi;

import java.util.Arrays;
import java.util.Random;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.sort.KeySort;

/**
 * The entries under one model in a build or an update: a range of an order that all slices share.
 */
final class Slice {
  final Entries entries;
  final int[] order;
  final int from;
  final int to;

  Slice(Entries entries) {
    this(entries, KeySort.identity(entries.size()), 0, entries.size());
  }

  private Slice(Entries entries, int[] order, int from, int to) {
    this.entries = entries;
    this.order = order;
    this.from = from;
    this.to = to;
  }

  int size() {
    return to - from;
  }

  /** The entries {@code start..end)} of this slice. */
  Slice part(int start, int end) {
    return new Slice(entries, order, from + start, from + end);
  }

  /** Reorders the slice by each entry's group, and returns a slice for each of the groups. */
  Slice[] split(int[] groupOfEntry, int groups) {
    int[] next = new int[groups];
    for (int group : groupOfEntry) {
      next[group]++;
    }
    Slice[] parts = new Slice[groups];
    for (int group = 0, start = 0; group < groups; group++) {
      parts[group] = part(start, start + next[group]);
      start += next[group];
      next[group] = parts[group].from;
    }
    int[] before = Arrays.copyOfRange(order, from, to);
    for (int i = 0; i < before.length; i++) {
      order[next[groupOfEntry[i]]++] = before[i];
    }
    return parts;
  }

  double coordinate(int entry, int axis) {
    return entries.axis(axis)[order[from + entry]];
  }

  boolean sameLocation(int entry, int other) {
    return entries.sameLocation(order[from + entry], entries, order[from + other]);
  }

  /** Whether the entries differ on an axis. */
  boolean varies(int axis) {
    for (int i = 1; i < size(); i++) {
      if (coordinate(i, axis) != coordinate(0, axis)) {
        return true;
      }
    }
    return false;
  }

  boolean isOneLocation() {
    for (int axis = 0; axis < entries.dimensions(); axis++) {
      if (varies(axis)) {
        return false;
      }
    }
    return true;
  }

  Entries copy() {
    Entries copy = new Entries(entries.layout(), size());
    copy.addPicked(entries, order, from, to);
    return copy;
  }

  /** The coordinates of {@code count} entries, one from each of as many equal strata. */
  Entries sample(int count) {
    Random random = new Random(size());
    Entries sample = new Entries(new EntryLayout(entries.dimensions(), 0), count);
    double[] point = new double[entries.dimensions()];
    for (int i = 0; i < count; i++) {
      int pick = (int) (((long) i * size() + random.nextInt(size())) / count);
      sample.add(entries.point(order[from + pick], point), i);
    }
    return sample;
  }
}
