package org.pglsi.index.data;

import java.util.Arrays;

/**
 * A growable list of entries, column by column: a build's input, a decoded page or a batch of
 * results. The accessors hand out the live arrays, which growing replaces.
 */
public final class Entries {
  private static final int MAX_CAPACITY = Integer.MAX_VALUE - 8;

  private final EntryLayout layout;
  private final double[][] coordinates;
  private final long[][] payload;
  private long[] rowIds;
  private int size;

  public Entries(EntryLayout layout, int capacity) {
    this.layout = layout;
    this.coordinates = new double[layout.dimensions()][capacity];
    this.payload = new long[layout.payloadLanes()][capacity];
    this.rowIds = new long[capacity];
  }

  public EntryLayout layout() {
    return layout;
  }

  public int dimensions() {
    return coordinates.length;
  }

  public int size() {
    return size;
  }

  public double[] axis(int axis) {
    return coordinates[axis];
  }

  public long[] rowIds() {
    return rowIds;
  }

  public long[] lane(int lane) {
    return payload[lane];
  }

  public void clear() {
    size = 0;
  }

  /** Sets the size, growing if need be. The caller fills the slots that this adds. */
  public void resize(int newSize) {
    if (newSize > rowIds.length) {
      setCapacity((int) Math.max(newSize, Math.min(MAX_CAPACITY, rowIds.length * 3L / 2)));
    }
    size = newSize;
  }

  /** Lets go of the room beyond its entries. */
  public void trim() {
    if (size < rowIds.length) {
      setCapacity(size);
    }
  }

  private void setCapacity(int capacity) {
    for (int axis = 0; axis < coordinates.length; axis++) {
      coordinates[axis] = Arrays.copyOf(coordinates[axis], capacity);
    }
    for (int lane = 0; lane < payload.length; lane++) {
      payload[lane] = Arrays.copyOf(payload[lane], capacity);
    }
    rowIds = Arrays.copyOf(rowIds, capacity);
  }

  /** The heap that its columns take. */
  public long bytes() {
    return (long) Long.BYTES * rowIds.length * (1 + coordinates.length + payload.length);
  }

  /** Appends one entry, with as many payload lanes as the layout has. */
  public void add(double[] point, long rowId, long... lanes) {
    int at = size;
    resize(at + 1);
    for (int axis = 0; axis < coordinates.length; axis++) {
      coordinates[axis][at] = point[axis];
    }
    for (int lane = 0; lane < payload.length; lane++) {
      payload[lane][at] = lanes[lane];
    }
    rowIds[at] = rowId;
  }

  /** Overwrites entry {@code to} with entry {@code from} of {@code source}. */
  public void set(int to, Entries source, int from) {
    for (int axis = 0; axis < coordinates.length; axis++) {
      coordinates[axis][to] = source.coordinates[axis][from];
    }
    for (int lane = 0; lane < payload.length; lane++) {
      payload[lane][to] = source.payload[lane][from];
    }
    rowIds[to] = source.rowIds[from];
  }

  /** Appends the entries {@code from} (inclusive) to {@code to} (exclusive) of {@code source}. */
  public void addRange(Entries source, int from, int to) {
    int at = size;
    int count = to - from;
    resize(at + count);
    for (int axis = 0; axis < coordinates.length; axis++) {
      System.arraycopy(source.coordinates[axis], from, coordinates[axis], at, count);
    }
    for (int lane = 0; lane < payload.length; lane++) {
      System.arraycopy(source.payload[lane], from, payload[lane], at, count);
    }
    System.arraycopy(source.rowIds, from, rowIds, at, count);
  }

  /** Appends the entries of {@code source} that {@code picks[from..to)} name, in that order. */
  public void addPicked(Entries source, int[] picks, int from, int to) {
    int first = size;
    resize(first + to - from);
    gather(source.coordinates[0], picks, from, to, coordinates[0], first - from);
    gather(source.coordinates[1], picks, from, to, coordinates[1], first - from);
    gather(source.rowIds, picks, from, to, rowIds, first - from);
    setPickedExtras(first, source, picks, from, to);
  }

  /**
   * From entry {@code first} on, sets the payload and the axes after the second to those picked.
   */
  public void setPickedExtras(int first, Entries source, int[] picks, int from, int to) {
    for (int axis = 2; axis < coordinates.length; axis++) {
      gather(source.coordinates[axis], picks, from, to, coordinates[axis], first - from);
    }
    for (int lane = 0; lane < payload.length; lane++) {
      gather(source.payload[lane], picks, from, to, payload[lane], first - from);
    }
  }

  private static void gather(double[] in, int[] picks, int from, int to, double[] out, int shift) {
    for (int i = from; i < to; i++) {
      out[shift + i] = in[picks[i]];
    }
  }

  private static void gather(long[] in, int[] picks, int from, int to, long[] out, int shift) {
    for (int i = from; i < to; i++) {
      out[shift + i] = in[picks[i]];
    }
  }

  /** Copies the coordinates of one entry into {@code point}, and returns it. */
  public double[] point(int entry, double[] point) {
    for (int axis = 0; axis < coordinates.length; axis++) {
      point[axis] = coordinates[axis][entry];
    }
    return point;
  }

  /** Whether an entry stands where entry {@code at} of {@code other} does, as SQL sees it. */
  public boolean sameLocation(int entry, Entries other, int at) {
    for (int axis = 0; axis < coordinates.length; axis++) {
      if (Coordinates.rank(coordinates[axis][entry])
          != Coordinates.rank(other.coordinates[axis][at])) {
        return false;
      }
    }
    return true;
  }

  public boolean isFinite(int entry) {
    for (double[] column : coordinates) {
      if (!Double.isFinite(column[entry])) {
        return false;
      }
    }
    return true;
  }
}
