package org.pglsi.index.pack;

import java.util.Arrays;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;

/** Packs entries as the bytes that {@link PackedPage} reads. It belongs to one thread. */
public final class PagePacker {
  private final ColumnPacker column = new ColumnPacker();
  private byte[] bytes = new byte[0];

  /** The most bytes that a page of so many entries takes. */
  public static int maxBytes(EntryLayout layout, int entries) {
    int columns = layout.dimensions() + 1 + layout.payloadLanes();
    return PackedPage.HEAD_BYTES + columns * (Encoding.DESCRIPTOR_BYTES + entries * Long.BYTES);
  }

  /**
   * Packs entries in their order, and returns the length in {@link #bytes}. The page is marked as
   * sorted on {@code preferredAxis} if it is, and else on any other axis on which it is.
   */
  public int pack(Entries page, int preferredAxis) {
    EntryLayout layout = page.layout();
    int count = page.size();
    int room = maxBytes(layout, count) + Long.BYTES;
    if (bytes.length < room) {
      bytes = new byte[2 * room];
    }
    Arrays.fill(bytes, 0, PackedPage.HEAD_BYTES, (byte) 0);
    Encoding.CHARS.set(bytes, PackedPage.COUNT_AT, (char) count);
    bytes[PackedPage.ORDER_AT] = (byte) (sortedAxis(page, preferredAxis) + 1);
    int dimensions = layout.dimensions();
    int columns = dimensions + 1 + layout.payloadLanes();
    int at = PackedPage.descriptorAt(columns);
    for (int number = 0; number < columns; number++) {
      if (number < dimensions) {
        column.takeDoubles(page.axis(number), count);
      } else if (number == dimensions) {
        column.takeRowIds(page.rowIds(), count);
      } else {
        column.takeLane(page.lane(number - dimensions - 1), count);
      }
      at = column.write(bytes, PackedPage.descriptorAt(number), at);
    }
    return at;
  }

  /** The last page, whose first four bytes are left for its checksum. */
  public byte[] bytes() {
    return bytes;
  }

  private static int sortedAxis(Entries page, int preferred) {
    if (ascends(page.axis(preferred), page.size())) {
      return preferred;
    }
    for (int axis = 0; axis < page.dimensions(); axis++) {
      if (axis != preferred && ascends(page.axis(axis), page.size())) {
        return axis;
      }
    }
    return PackedPage.UNSORTED;
  }

  private static boolean ascends(double[] values, int count) {
    int next = 1;
    while (next < count && values[next - 1] <= values[next]) {
      next++;
    }
    return next >= count;
  }
}
