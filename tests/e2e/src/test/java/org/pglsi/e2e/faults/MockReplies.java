package org.pglsi.e2e.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;

/** Sound replies for one index of a point and an included int, over rows 1 to 6 at (i, i). */
final class MockReplies {
  private static final int BATCH_ROWS = 3;

  private long position;
  private long stamp;
  private int columns;

  synchronized ByteBuffer to(Verb verb, ByteBuffer request) {
    int body = MockSidecar.FRAME_HEADER;
    ByteBuffer reply = MockSidecar.buffer(2048);
    reply.putInt(0).putInt(verb.number).putLong(request.getLong(8));
    switch (verb) {
      case GET_REL_SIZE -> putMark(reply.putDouble(6).putDouble(1));
      case CAN_SORT, CAN_LIMIT -> reply.putInt(1);
      case EXPLAIN -> putString(reply, "a mock's model");
      case GET_VERSION -> putString(reply, "9.9.9");
      case EXECUTE -> {
        columns = request.getInt(body + 4);
        putResult(reply, 1, false);
      }
      case FETCH -> putResult(reply, 1 + BATCH_ROWS, true);
      case IMPORT_SCHEMA -> {
        putString(reply.putInt(0), "lisa");
        putMark(reply.putInt(2).putInt(5).putLong(6).putLong(1000).putLong(100));
      }
      case BUILD_BEGIN -> {
        position = 0;
        stamp = 0;
      }
      case BUILD_END -> reply.putLong(6);
      case APPLY -> {
        position = request.getLong(body + 16) + request.getInt(body + 48);
        stamp = request.getLong(body + 32);
        putMark(reply);
      }
      case CHECKPOINT -> putMark(reply);
      case IDENTIFY -> reply.putLong(1).putLong(2);
      case SKETCH -> {
        putString(reply.putInt(1), "shard");
        reply.putInt(1).putInt(0).putInt(1).putInt(0).putInt(1);
        reply.putDouble(1).putDouble(1).putDouble(6).putDouble(6);
      }
      default -> {}
    }
    return finish(reply);
  }

  /** Pads a frame that ends at the buffer's position, and gives it its length. */
  static ByteBuffer finish(ByteBuffer frame) {
    frame.put(new byte[-frame.position() & 7]);
    return frame.putInt(0, frame.position()).flip();
  }

  static void putString(ByteBuffer reply, String text) {
    reply.putInt(text.length()).put(text.getBytes(UTF_8));
  }

  private void putMark(ByteBuffer reply) {
    reply.putLong(position).putLong(stamp);
  }

  private void putResult(ByteBuffer reply, int firstRow, boolean last) {
    putMark(reply.putInt(last ? 1 : 0).putInt(-1).putLong(1).putLong(6));
    reply.putInt(BATCH_ROWS).putInt(columns);
    putColumn(reply, firstRow, false);
    if ((columns & 1) != 0) {
      putColumn(reply, firstRow, true);
      putColumn(reply, firstRow, true);
    }
    if ((columns & 2) != 0) {
      putColumn(reply, firstRow, false);
    }
  }

  private static void putColumn(ByteBuffer reply, int firstRow, boolean coordinate) {
    for (int row = firstRow; row < firstRow + BATCH_ROWS; row++) {
      reply.putLong(coordinate ? Double.doubleToLongBits(row) : row);
    }
  }
}
