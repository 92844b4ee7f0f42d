package org.pglsi.index.store;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;

/**
 * One thread's buffer for the bytes of a page. A page is as long as its entries need, and is never
 * changed once written. All values are little-endian.
 *
 * <pre>
 * CRC-32C of the rest, int | entry count, int | a column of doubles per axis | row ids | payload
 * </pre>
 *
 * <p>A column narrower than a long (the row ids, the last payload lane) is stored as planes of
 * four, two and one bytes, low bytes first.
 */
final class PageCodec {
  private static final int HEADER_BYTES = 8;
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle CHARS =
      MethodHandles.byteArrayViewVarHandle(char[].class, ByteOrder.LITTLE_ENDIAN);

  private final CRC32C crc = new CRC32C();
  private ByteBuffer buffer = ByteBuffer.allocate(0);
  private DoubleBuffer doubles = buffer.asDoubleBuffer();

  /** The bytes that a page takes in the file, padding included. */
  static int pageBytes(EntryLayout layout, int entries) {
    int bytes = HEADER_BYTES + entries * layout.storedBytes();
    return (bytes + PageRef.ALIGNMENT - 1) & -PageRef.ALIGNMENT;
  }

  /** The buffer, with room for {@code length} bytes. */
  byte[] bytes(int length) {
    if (buffer.capacity() < length) {
      buffer = ByteBuffer.allocate(2 * length).order(ByteOrder.LITTLE_ENDIAN);
      doubles = buffer.asDoubleBuffer();
    }
    return buffer.array();
  }

  int capacity() {
    return buffer.capacity();
  }

  /** Encodes a page into the buffer, and returns its checksum. */
  int encode(Entries page) {
    EntryLayout layout = page.layout();
    int count = page.size();
    int length = pageBytes(layout, count);
    byte[] bytes = bytes(length);
    int at = HEADER_BYTES;
    for (int axis = 0; axis < layout.dimensions(); axis++, at += count * Double.BYTES) {
      doubles.put(at / Double.BYTES, page.axis(axis), 0, count);
    }
    at = putColumn(at, page.rowIds(), count, EntryLayout.ROW_ID_BYTES);
    for (int lane = 0; lane < layout.payloadLanes(); lane++) {
      at = putColumn(at, page.lane(lane), count, laneBytes(layout, lane));
    }
    Arrays.fill(bytes, at, length, (byte) 0);
    buffer.putInt(Integer.BYTES, count);
    int checksum = checksum(length);
    buffer.putInt(0, checksum);
    return checksum;
  }

  /** Whether the buffer holds the page that {@code page} names. */
  boolean holds(long page, int length) {
    int checksum = checksum(length);
    return checksum == buffer.getInt(0) && PageRef.hasChecksum(page, checksum);
  }

  void decodeCoordinates(int count, Entries out, int first) {
    for (int axis = 0; axis < out.dimensions(); axis++) {
      doubles.get(HEADER_BYTES / Double.BYTES + axis * count, out.axis(axis), first, count);
    }
  }

  void decodeRest(int count, Entries out, int first) {
    byte[] in = buffer.array();
    int start = rowIdsStart(out.layout(), count);
    long[] ids = out.rowIds();
    for (int i = 0; i < count; i++) {
      ids[first + i] = rowId(in, start, count, i);
    }
    decodePayload(count, out, first);
  }

  /** Appends some entries of a page whose coordinates are decoded, and decodes only their ids. */
  void decodePicked(Entries page, int[] picks, int picked, Entries out) {
    int count = page.size();
    int first = out.size();
    out.resize(first + picked);
    byte[] in = buffer.array();
    int start = rowIdsStart(page.layout(), count);
    double[] xs = page.axis(0);
    double[] ys = page.axis(1);
    double[] outXs = out.axis(0);
    double[] outYs = out.axis(1);
    long[] ids = out.rowIds();
    // The columns that every layout has share one pass.
    for (int i = 0; i < picked; i++) {
      int entry = picks[i];
      outXs[first + i] = xs[entry];
      outYs[first + i] = ys[entry];
      ids[first + i] = rowId(in, start, count, entry);
    }
    decodePayload(count, page, 0);
    out.setPickedExtras(first, page, picks, 0, picked);
  }

  private void decodePayload(int count, Entries out, int first) {
    EntryLayout layout = out.layout();
    int at = rowIdsStart(layout, count) + count * EntryLayout.ROW_ID_BYTES;
    for (int lane = 0; lane < layout.payloadLanes(); lane++) {
      at = getColumn(at, out.lane(lane), first, count, laneBytes(layout, lane));
    }
  }

  private static int rowIdsStart(EntryLayout layout, int count) {
    return HEADER_BYTES + layout.dimensions() * count * Double.BYTES;
  }

  /** Reads both planes at once, unlike {@link #getColumn}: scans spend much of their time here. */
  private static long rowId(byte[] in, int start, int count, int entry) {
    long low = Integer.toUnsignedLong((int) INTS.get(in, start + entry * Integer.BYTES));
    long high = (char) CHARS.get(in, start + count * Integer.BYTES + entry * Short.BYTES);
    return low | (high << Integer.SIZE);
  }

  private int checksum(int length) {
    crc.reset();
    crc.update(buffer.array(), Integer.BYTES, length - Integer.BYTES);
    return (int) crc.getValue();
  }

  private static int laneBytes(EntryLayout layout, int lane) {
    return Math.min(Long.BYTES, layout.payloadBytes() - lane * Long.BYTES);
  }

  private int putColumn(int start, long[] values, int count, int width) {
    ByteBuffer out = buffer;
    for (int done = 0; done < width; ) {
      int plane = Integer.highestOneBit(width - done);
      int at = start + done * count;
      for (int i = 0; i < count; i++, at += plane) {
        long value = values[i] >>> (Byte.SIZE * done);
        switch (plane) {
          case Long.BYTES -> out.putLong(at, value);
          case Integer.BYTES -> out.putInt(at, (int) value);
          case Short.BYTES -> out.putShort(at, (short) value);
          default -> out.put(at, (byte) value);
        }
      }
      done += plane;
    }
    return start + width * count;
  }

  private int getColumn(int start, long[] values, int first, int count, int width) {
    ByteBuffer in = buffer;
    if (width == Long.BYTES) {
      for (int i = 0; i < count; i++) {
        values[first + i] = in.getLong(start + i * Long.BYTES);
      }
    } else if (width >= Integer.BYTES) {
      for (int i = 0; i < count; i++) {
        values[first + i] = Integer.toUnsignedLong(in.getInt(start + i * Integer.BYTES));
      }
    } else {
      Arrays.fill(values, first, first + count, 0);
    }
    if ((width & Short.BYTES) != 0) {
      int done = width & Integer.BYTES;
      int at = start + done * count;
      for (int i = 0; i < count; i++) {
        values[first + i] |= (long) in.getChar(at + i * Short.BYTES) << (Byte.SIZE * done);
      }
    }
    if ((width & 1) != 0) {
      int done = width - 1;
      int at = start + done * count;
      for (int i = 0; i < count; i++) {
        values[first + i] |= (in.get(at + i) & 0xffL) << (Byte.SIZE * done);
      }
    }
    return start + width * count;
  }
}
