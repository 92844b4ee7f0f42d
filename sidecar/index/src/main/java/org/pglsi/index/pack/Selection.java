package org.pglsi.index.pack;

/** Some entries of a page, in ascending order: a range, or a list of positions. Mutable. */
public final class Selection {
  /** Holds the positions unless {@link #isRange}. */
  int[] picks = new int[0];

  boolean isRange;

  /** The first entry of a range. */
  int from;

  int size;

  /** Becomes the entries {@code first..end)}. */
  public Selection setRange(int first, int end) {
    isRange = true;
    from = first;
    size = Math.max(0, end - first);
    return this;
  }

  /** Keeps its members with the numbers {@code kept[0..count)}, which ascend. */
  public void retain(int[] kept, int count) {
    int[] positions = room(size);
    for (int i = 0; i < count; i++) {
      positions[i] = isRange ? from + kept[i] : positions[kept[i]];
    }
    isRange = false;
    size = count;
  }

  public int size() {
    return size;
  }

  /** The position on the page of member number {@code member}. */
  public int position(int member) {
    return isRange ? from + member : picks[member];
  }

  /** The array of positions, with room for so many. A list that it has outgrown is lost. */
  int[] room(int count) {
    if (picks.length < count) {
      picks = new int[2 * count];
    }
    return picks;
  }

  /** The heap that it takes. */
  public long bytes() {
    return (long) Integer.BYTES * picks.length;
  }
}
