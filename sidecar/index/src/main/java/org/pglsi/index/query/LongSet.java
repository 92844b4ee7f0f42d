package org.pglsi.index.query;

import java.util.Arrays;

/** An open-addressed set of non-negative longs. */
public final class LongSet {
  private static final int INITIAL_SLOTS = 64;

  /** Complements of the members, so that zero marks a free slot. */
  private long[] slots = new long[INITIAL_SLOTS];

  private int size;

  /** Returns whether the value is new. */
  public boolean add(long value) {
    int at = slotOf(value);
    if (slots[at] != 0) {
      return false;
    }
    slots[at] = ~value;
    if (++size * 2 > slots.length) {
      long[] old = slots;
      slots = new long[2 * old.length];
      for (long member : old) {
        if (member != 0) {
          slots[slotOf(~member)] = member;
        }
      }
    }
    return true;
  }

  public boolean contains(long value) {
    return slots[slotOf(value)] != 0;
  }

  public int size() {
    return size;
  }

  long bytes() {
    return (long) Long.BYTES * slots.length;
  }

  public void clear() {
    if (slots.length > INITIAL_SLOTS) {
      slots = new long[INITIAL_SLOTS];
    } else if (size > 0) {
      Arrays.fill(slots, 0);
    }
    size = 0;
  }

  private int slotOf(long value) {
    int mask = slots.length - 1;
    int at = (int) ((value * 0x9e3779b97f4a7c15L) >>> Long.numberOfLeadingZeros(mask));
    while (slots[at] != 0 && slots[at] != ~value) {
      at = (at + 1) & mask;
    }
    return at;
  }
}
