package org.pglsi.server.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.UUID;
import org.pglsi.server.transport.BackendConnection;

/** A private copy of the current request, read field by field. No read passes its end. */
final class Request {
  private static final int USUAL_BYTES = 1024;

  private byte[] array = new byte[USUAL_BYTES];
  private ByteBuffer frame = ByteBuffer.wrap(array).order(ByteOrder.LITTLE_ENDIAN);
  private int length;
  private int at;

  /** Waits for the next request, and is false if {@code millis} (unless 0) pass first. */
  boolean receive(BackendConnection connection, long millis) throws IOException {
    length = connection.awaitRequest(millis);
    if (length == 0) {
      return false;
    }
    if (length > array.length) {
      allocate(BackendConnection.MAX_FRAME_BYTES);
    }
    connection.read(array, length);
    at = BackendConnection.MIN_FRAME_BYTES;
    return true;
  }

  int verb() {
    return frame.getInt(4);
  }

  long number() {
    return frame.getLong(8);
  }

  int readInt() {
    return frame.getInt(take(Integer.BYTES));
  }

  /** Reads a {@code u32} that must not exceed {@code max}. */
  int readAtMost(int max, String what) {
    int value = readInt();
    if (value < 0 || value > max) {
      throw SqlError.malformed(
          "%s is %s, but at most %d is allowed"
              .formatted(what, Integer.toUnsignedString(value), max));
    }
    return value;
  }

  /** Reads a {@code u32}, and gives the largest int for any value above that. */
  int readClamped() {
    int value = readInt();
    return value < 0 ? Integer.MAX_VALUE : value;
  }

  long readLong() {
    return frame.getLong(take(Long.BYTES));
  }

  double readDouble() {
    return frame.getDouble(take(Double.BYTES));
  }

  /** Half of a {@code uuid}, whose bytes are big-endian. */
  long readUuidHalf() {
    return Long.reverseBytes(readLong());
  }

  UUID readUuid() {
    return new UUID(readUuidHalf(), readUuidHalf());
  }

  String readString() {
    int bytes = readInt();
    return new String(array, take(bytes), bytes, UTF_8);
  }

  /** The next bytes, valid until the next request. */
  ByteBuffer readBytes(int bytes) {
    return frame.slice(take(bytes), bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  void skip(int bytes) {
    take(bytes);
  }

  /** Throws unless only padding is left. */
  void end() {
    if (length - at >= Long.BYTES) {
      throw SqlError.malformed((length - at) + " bytes follow its last field");
    }
  }

  /** Lets go of the room that a large request took. */
  void trim() {
    allocate(USUAL_BYTES);
  }

  private int take(int bytes) {
    if (bytes < 0 || bytes > length - at) {
      throw SqlError.malformed("a field runs past the end of the frame");
    }
    int start = at;
    at += bytes;
    return start;
  }

  private void allocate(int bytes) {
    array = new byte[bytes];
    frame = ByteBuffer.wrap(array).order(ByteOrder.LITTLE_ENDIAN);
  }
}
