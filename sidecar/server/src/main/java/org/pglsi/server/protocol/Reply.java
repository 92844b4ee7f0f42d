package org.pglsi.server.protocol;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.Mark;
import org.pglsi.index.data.Entries;
import org.pglsi.server.transport.BackendConnection;
import org.pglsi.server.transport.Ring;
import org.pglsi.server.transport.Utf8;

/**
 * The reply being put together. Nothing reaches the ring before {@link #send}, so an error can
 * replace it. A result's columns are not buffered: they go from their arrays into the ring.
 */
final class Reply {
  private static final int ERROR_VERB = 0;
  private static final int USUAL_BYTES = 256;
  private static final int MAX_TEXT_BYTES = 8192;

  private ByteBuffer head = allocate(USUAL_BYTES);
  private @Nullable Result result;
  private int verb;
  private long request;

  void begin(int verb, long request) {
    this.verb = verb;
    this.request = request;
    result = null;
    head.position(BackendConnection.MIN_FRAME_BYTES);
  }

  void putInt(int value) {
    room(Integer.BYTES).putInt(value);
  }

  void putBoolean(boolean value) {
    putInt(value ? 1 : 0);
  }

  void putLong(long value) {
    room(Long.BYTES).putLong(value);
  }

  void putDouble(double value) {
    room(Double.BYTES).putDouble(value);
  }

  void putMark(Mark mark) {
    putLong(mark.position());
    putLong(mark.stamp());
  }

  void putUuid(UUID id) {
    putLong(Long.reverseBytes(id.getMostSignificantBits()));
    putLong(Long.reverseBytes(id.getLeastSignificantBits()));
  }

  void putString(String text) {
    putString(text, MAX_TEXT_BYTES);
  }

  void putString(String text, int maxBytes) {
    byte[] bytes = Utf8.atMost(maxBytes, text);
    room(Integer.BYTES + bytes.length).putInt(bytes.length).put(bytes);
  }

  /** Makes {@code result} the whole body. It must not change until it is sent. */
  void putResult(Result result) {
    this.result = result;
    putBoolean(result.isLast());
    putInt(result.enforced());
    putLong(result.pages());
    putLong(result.total());
    putMark(result.mark());
    putInt(result.batch().size());
    putInt(result.columns());
  }

  /** Replaces whatever was put. */
  void putError(SqlError error) {
    begin(ERROR_VERB, request);
    room(6).put(error.state().getBytes(US_ASCII)).put((byte) (error.needsRebuild() ? 1 : 0));
    putString(error.message());
    putString(error.detail());
    putString(error.hint());
  }

  void send(BackendConnection connection) throws IOException {
    while (head.position() % Long.BYTES != 0) {
      room(1).put((byte) 0);
    }
    int length = head.position();
    if (result != null) {
      length += result.batch().size() * Batch.entryBytes(result.batch().layout(), result.columns());
    }
    head.putInt(0, length).putInt(4, verb).putLong(8, request);
    Ring ring = connection.reserve(length);
    ring.put(head, head.position());
    if (result != null) {
      Entries batch = result.batch();
      Batch.write(batch, result.columns(), ring);
      result = null;
    }
    connection.publish();
  }

  /** Lets go of the room that a large reply took. */
  void trim() {
    head = allocate(USUAL_BYTES);
  }

  private ByteBuffer room(int bytes) {
    if (head.remaining() < bytes) {
      head = allocate(2 * (head.position() + bytes)).put(head.flip());
    }
    return head;
  }

  private static ByteBuffer allocate(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
