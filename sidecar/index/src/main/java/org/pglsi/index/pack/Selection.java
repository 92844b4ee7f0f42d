package org.pglsi.index.pack;

/** Some entries of a page: a range, or those in a range whose bits are set. Mutable. */
public final class Selection {
  /** The first entry of the range. */
  int from;

  /** The length of the range. */
  int span;

  int size;

  /** A bit for each entry of the range, and zeros to a word's end. Unused while it is whole. */
  long[] bits = new long[4];

  /** Becomes the entries {@code first..end)}. */
  public Selection setRange(int first, int end) {
    from = first;
    span = Math.max(0, end - first);
    size = span;
    return this;
  }

  /** Keeps its members with the numbers {@code kept[0..count)}, which ascend. */
  public void retain(int[] kept, int count) {
    for (int entry = next(0), member = 0, left = 0; entry >= 0; entry = next(entry + 1)) {
      if (left < count && kept[left] == member++) {
        left++;
      } else {
        remove(entry);
      }
    }
  }

  public int size() {
    return size;
  }

  /** Its first entry from {@code entry} on, or -1. */
  public int next(int entry) {
    int at = Math.max(0, entry - from);
    if (size == span || at >= span) {
      return at < span ? from + at : -1;
    }
    for (long word = bits[at >>> 6] >>> at; at < span; word = at < span ? bits[at >>> 6] : 0) {
      if (word != 0) {
        return from + at + Long.numberOfTrailingZeros(word);
      }
      at = (at | 63) + 1;
    }
    return -1;
  }

  /** How many of its members lie before one of them. */
  int rank(int entry) {
    int at = entry - from;
    if (size == span) {
      return at;
    }
    int before = Long.bitCount(bits[at >>> 6] & ((1L << at) - 1));
    for (int word = 0; word < at >>> 6; word++) {
      before += Long.bitCount(bits[word]);
    }
    return before;
  }

  /** Where its range begins in a column whose fields begin at byte {@code start}. */
  int bitOf(int start, int width) {
    return (start << 3) + from * width;
  }

  /** Takes out one of its members. */
  void remove(int entry) {
    int at = entry - from;
    spelledOut()[at >>> 6] &= ~(1L << at);
    size--;
  }

  /** The bits, also of a whole range. Whoever clears some must set the size. */
  long[] spelledOut() {
    if (size == span) {
      int words = span >>> 6;
      if (bits.length <= words) {
        bits = new long[2 * words];
      }
      for (int word = 0; word < words; word++) {
        bits[word] = -1;
      }
      bits[words] = (1L << span) - 1;
    }
    return bits;
  }

  /** The heap that it takes. */
  public long bytes() {
    return (long) Long.BYTES * bits.length;
  }
}
