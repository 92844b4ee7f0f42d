package org.pglsi.index.store;

import java.util.Arrays;

/**
 * The holes in a page file, as a bit for each 16 bytes, and where its used part ends. Allocation
 * sweeps the file upwards, so the pages of an update are written in order and often side by side.
 */
final class FreeExtents {
  /** A new sweep waits until this part of the file has been freed, which pays for it. */
  private static final int SWEEP_DIVISOR = 32;

  private static final int UNIT = PageRef.ALIGNMENT;

  /** Set for the free units below {@link #end}; units past the array are in use. */
  private long[] holes = new long[0];

  // All in units.
  private long end;
  private long cursor;
  private long freedSinceSweep;

  FreeExtents(long end) {
    this.end = end / UNIT;
  }

  long end() {
    return end * UNIT;
  }

  /** Takes the start of the next hole that fits, or else extends the used part. */
  long allocate(int bytes) {
    int units = bytes / UNIT;
    if (!seek(units) && freedSinceSweep > end / SWEEP_DIVISOR) {
      freedSinceSweep = 0;
      cursor = 0;
      seek(units);
    }
    long start = cursor;
    cursor += units;
    if (start == end) {
      end = cursor;
    } else {
      flip(start, cursor);
    }
    return start * UNIT;
  }

  /** Moves the cursor to room for {@code units}, or else to the end. */
  private boolean seek(int units) {
    long limit = Math.min(end, (long) holes.length * Long.SIZE);
    while ((cursor = next(cursor, limit, true)) + units <= limit) {
      long stop = next(cursor, cursor + units, false);
      if (stop == cursor + units) {
        return true;
      }
      cursor = stop;
    }
    cursor = end;
    return false;
  }

  /** The first unit of {@code from..limit)} that is free, or in use; else {@code limit}. */
  private long next(long from, long limit, boolean free) {
    for (long at = from; at < limit; at = (at | 63) + 1) {
      long word = holes[(int) (at >>> 6)];
      long rest = (free ? word : ~word) >>> at;
      if (rest != 0) {
        return Math.min(limit, at + Long.numberOfTrailingZeros(rest));
      }
    }
    return limit;
  }

  void free(long offset, long bytes) {
    long to = (offset + bytes) / UNIT;
    if (to > (long) holes.length * Long.SIZE) {
      holes = Arrays.copyOf(holes, (int) ((end + end / 8) / Long.SIZE + 1));
    }
    flip(offset / UNIT, to);
    freedSinceSweep += bytes / UNIT;
    if (to == end) {
      while (end > 0 && ((holes[(int) ((end - 1) >>> 6)] >>> (end - 1)) & 1) != 0) {
        end--;
      }
      flip(end, to);
      cursor = Math.min(cursor, end);
    }
  }

  private void flip(long from, long to) {
    for (long at = from; at < to; at = (at | 63) + 1) {
      long count = Math.min(to, (at | 63) + 1) - at;
      holes[(int) (at >>> 6)] ^= (-1L >>> (Long.SIZE - count)) << at;
    }
  }
}
