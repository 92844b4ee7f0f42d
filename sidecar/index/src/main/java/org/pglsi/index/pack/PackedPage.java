package org.pglsi.index.pack;

import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;

/**
 * A view of one packed page at a time, for one thread. All values are little-endian.
 *
 * <pre>
 * checksum, int | count, short | sorted axis + 1, byte | 0, byte | descriptors | bodies
 * </pre>
 *
 * <p>The columns are the axes, the row ids and the lanes of the payload. See {@link Encoding}.
 */
public final class PackedPage {
  /** The {@link #sortedAxis} of a page in no known order. */
  public static final int UNSORTED = -1;

  /** The array must go on for so many bytes after the page, since fields are read by words. */
  public static final int SLACK_BYTES = 64;

  static final int COUNT_AT = 4;
  static final int ORDER_AT = 6;
  static final int HEAD_BYTES = 8;

  private final EntryLayout layout;
  private final int dimensions;
  private final PackedColumn[] columns;
  private int size;
  private int sortedAxis;

  public PackedPage(EntryLayout layout) {
    this.layout = layout;
    this.dimensions = layout.dimensions();
    this.columns = new PackedColumn[dimensions + 1 + layout.payloadLanes()];
    for (int column = 0; column < columns.length; column++) {
      columns[column] = new PackedColumn();
    }
  }

  static int descriptorAt(int column) {
    return HEAD_BYTES + column * Encoding.DESCRIPTOR_BYTES;
  }

  /** Turns to the page in {@code bytes[0..length)}. Returns false if no packer wrote that. */
  public boolean open(byte[] bytes, int length) {
    int at = descriptorAt(columns.length);
    if (at > length) {
      return false;
    }
    size = (char) Encoding.CHARS.get(bytes, COUNT_AT);
    sortedAxis = (char) Encoding.CHARS.get(bytes, ORDER_AT) - 1;
    boolean sound = sortedAxis < dimensions;
    for (int number = 0; number < columns.length; number++) {
      PackedColumn column = columns[number];
      at = column.open(bytes, descriptorAt(number), at, size);
      sound &= at <= length && column.isSound(number < dimensions);
    }
    return sound;
  }

  public EntryLayout layout() {
    return layout;
  }

  public int size() {
    return size;
  }

  /** An axis on which the entries ascend, or {@link #UNSORTED}. */
  public int sortedAxis() {
    return sortedAxis;
  }

  public PackedColumn axis(int axis) {
    return columns[axis];
  }

  /** Appends the selected entries to {@code out}. Their unwanted columns stay undefined. */
  public void unpack(Selection selected, Columns wanted, Entries out) {
    int first = out.size();
    out.resize(first + selected.size());
    unpackInto(selected, wanted, out, first);
  }

  /** As {@link #unpack}, over the last entries of {@code out}, from {@code first} on. */
  public void unpackInto(Selection selected, Columns wanted, Entries out, int first) {
    for (int axis = 0; wanted.coordinates() && axis < dimensions; axis++) {
      columns[axis].unpack(selected, out.axis(axis), first);
    }
    if (wanted.rowIds()) {
      columns[dimensions].unpack(selected, out.rowIds(), first);
    }
    for (int lane = 0; wanted.payload() && dimensions + 1 + lane < columns.length; lane++) {
      columns[dimensions + 1 + lane].unpack(selected, out.lane(lane), first);
    }
  }
}
