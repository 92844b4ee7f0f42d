package org.pglsi.index.store;

import java.util.TreeMap;
import java.util.TreeSet;

/** The holes in a page file, and where its used part ends. Neighbouring holes are joined. */
final class FreeExtents {
  /** Ordered by length, for the best fit. */
  private record Hole(long offset, long length) implements Comparable<Hole> {
    @Override
    public int compareTo(Hole other) {
      return length != other.length
          ? Long.compare(length, other.length)
          : Long.compare(offset, other.offset);
    }
  }

  private final TreeMap<Long, Hole> byEnd = new TreeMap<>();
  private final TreeSet<Hole> byLength = new TreeSet<>();
  private long end;

  FreeExtents(long end) {
    this.end = end;
  }

  long end() {
    return end;
  }

  /** Takes the start of the smallest hole that fits, or else extends the used part. */
  long allocate(int bytes) {
    Hole hole = byLength.ceiling(new Hole(0, bytes));
    if (hole == null) {
      end += bytes;
      return end - bytes;
    }
    remove(hole);
    if (hole.length > bytes) {
      add(new Hole(hole.offset + bytes, hole.length - bytes));
    }
    return hole.offset;
  }

  void free(long offset, long bytes) {
    long from = offset;
    long to = offset + bytes;
    Hole before = byEnd.get(from);
    if (before != null) {
      remove(before);
      from = before.offset;
    }
    var after = byEnd.higherEntry(to);
    if (after != null && after.getValue().offset == to) {
      to = after.getKey();
      remove(after.getValue());
    }
    if (to == end) {
      end = from;
    } else {
      add(new Hole(from, to - from));
    }
  }

  private void add(Hole hole) {
    byEnd.put(hole.offset + hole.length, hole);
    byLength.add(hole);
  }

  private void remove(Hole hole) {
    byEnd.remove(hole.offset + hole.length);
    byLength.remove(hole);
  }
}
