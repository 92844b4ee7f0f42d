package org.pglsi.server.transport;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.LongBuffer;

/**
 * This side's position in one byte ring, and copies that wrap around its end. Every copy is a
 * multiple of 8 bytes, so no number straddles the end. {@link BackendConnection} sees to it that
 * there is room.
 */
public final class Ring {
  private static final int SIZE = BackendConnection.RING_BYTES;

  private final ByteBuffer bytes;
  private final LongBuffer longs;
  private final DoubleBuffer doubles;
  private long position;

  Ring(ByteBuffer memory, int offset) {
    this.bytes = memory.slice(offset, SIZE).order(ByteOrder.LITTLE_ENDIAN);
    this.longs = bytes.asLongBuffer();
    this.doubles = bytes.asDoubleBuffer();
  }

  /** The bytes ever copied by this side. */
  long position() {
    return position;
  }

  /** The int that lies so many bytes, a multiple of 4, after this side's position. */
  int peekInt(int ahead) {
    return bytes.getInt((offset() + ahead) & (SIZE - 1));
  }

  void get(byte[] into, int length) {
    int first = Math.min(length, SIZE - offset());
    bytes.get(offset(), into, 0, first);
    if (first < length) {
      bytes.get(0, into, first, length - first);
    }
    position += length;
  }

  public void put(ByteBuffer values, int length) {
    int first = Math.min(length, SIZE - offset());
    bytes.put(offset(), values, 0, first);
    if (first < length) {
      bytes.put(0, values, first, length - first);
    }
    position += length;
  }

  public void put(long[] values, int count) {
    int first = Math.min(count, (SIZE - offset()) / Long.BYTES);
    longs.put(offset() / Long.BYTES, values, 0, first);
    if (first < count) {
      longs.put(0, values, first, count - first);
    }
    position += (long) count * Long.BYTES;
  }

  public void put(double[] values, int count) {
    int first = Math.min(count, (SIZE - offset()) / Double.BYTES);
    doubles.put(offset() / Double.BYTES, values, 0, first);
    if (first < count) {
      doubles.put(0, values, first, count - first);
    }
    position += (long) count * Double.BYTES;
  }

  private int offset() {
    return (int) position & (SIZE - 1);
  }
}
