package org.pglsi.index.store;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;

/**
 * A page of entries in a file of format 3, which is read and updated until it is migrated. All
 * values are little-endian.
 *
 * <pre>
 * checksum, int | entry count, int | a column of doubles per axis | row ids | payload
 * </pre>
 *
 * <p>A column narrower than a long (the row ids, the last payload lane) is stored as planes of
 * four, two and one bytes, low bytes first.
 */
final class Format3Page {
  private static final int HEADER_BYTES = 8;

  private Format3Page() {}

  /** The bytes that a page takes in the file, padding included. */
  static int pageBytes(EntryLayout layout, int entries) {
    int bytes = HEADER_BYTES + entries * layout.storedBytes();
    return (bytes + PageRef.ALIGNMENT - 1) & -PageRef.ALIGNMENT;
  }

  /** The page's bytes, but for its checksum. */
  static byte[] encode(Entries page) {
    EntryLayout layout = page.layout();
    int count = page.size();
    ByteBuffer out = ByteBuffer.allocate(pageBytes(layout, count)).order(ByteOrder.LITTLE_ENDIAN);
    out.putInt(0).putInt(count);
    for (int axis = 0; axis < layout.dimensions(); axis++) {
      for (int i = 0; i < count; i++) {
        out.putDouble(page.axis(axis)[i]);
      }
    }
    putColumn(out, page.rowIds(), count, EntryLayout.ROW_ID_BYTES);
    for (int lane = 0; lane < layout.payloadLanes(); lane++) {
      putColumn(out, page.lane(lane), count, laneBytes(layout, lane));
    }
    return out.array();
  }

  static Entries decode(byte[] bytes, EntryLayout layout, int count) {
    ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).position(HEADER_BYTES);
    Entries page = new Entries(layout, count);
    page.resize(count);
    for (int axis = 0; axis < layout.dimensions(); axis++) {
      for (int i = 0; i < count; i++) {
        page.axis(axis)[i] = in.getDouble();
      }
    }
    getColumn(in, page.rowIds(), EntryLayout.ROW_ID_BYTES);
    for (int lane = 0; lane < layout.payloadLanes(); lane++) {
      getColumn(in, page.lane(lane), laneBytes(layout, lane));
    }
    return page;
  }

  private static int laneBytes(EntryLayout layout, int lane) {
    return Math.min(Long.BYTES, layout.payloadBytes() - lane * Long.BYTES);
  }

  private static void putColumn(ByteBuffer out, long[] values, int count, int width) {
    for (int done = 0, plane; done < width; done += plane) {
      plane = Integer.highestOneBit(width - done);
      for (int i = 0; i < count; i++) {
        for (int octet = done; octet < done + plane; octet++) {
          out.put((byte) (values[i] >>> (Byte.SIZE * octet)));
        }
      }
    }
  }

  private static void getColumn(ByteBuffer in, long[] zeros, int width) {
    for (int done = 0, plane; done < width; done += plane) {
      plane = Integer.highestOneBit(width - done);
      for (int i = 0; i < zeros.length; i++) {
        for (int octet = done; octet < done + plane; octet++) {
          zeros[i] |= (in.get() & 0xffL) << (Byte.SIZE * octet);
        }
      }
    }
  }
}
