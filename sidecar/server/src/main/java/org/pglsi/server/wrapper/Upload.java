package org.pglsi.server.wrapper;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.shape.BadPolygonException;
import org.pglsi.index.shape.PolygonShape;
import org.pglsi.server.protocol.SqlError;

/**
 * One connection's upload, and the polygon parsed from its text. A loop sends the same text again
 * and again, so the polygon is kept for as long as new bytes equal those that they overwrite.
 */
final class Upload {
  private static final int MAX_BYTES = 64 << 20;

  private final Runnable checkCancelled;
  private byte[] text = new byte[0];
  private int length;

  /** How many digits the text ends with. */
  private int lastDigits;

  /** Parsed from the first {@link #parsedLength} bytes of the text. */
  private @Nullable PolygonShape polygon;

  private int parsedLength;

  Upload(Runnable checkCancelled) {
    this.checkCancelled = checkCancelled;
  }

  void put(int offset, ByteBuffer bytes) {
    if (offset != 0 && offset != length) {
      throw SqlError.malformed(
          "an upload goes on at byte %d, but has %d so far".formatted(offset, length));
    }
    int count = bytes.remaining();
    if (count > MAX_BYTES - offset) {
      length = 0;
      trim();
      throw new SqlError(
          SqlError.PROGRAM_LIMIT_EXCEEDED,
          "the polygon's WKT is longer than " + (MAX_BYTES >> 20) + " MiB",
          "",
          "Simplify the polygon, or query its parts one by one.");
    }
    if (offset + count > text.length) {
      text = Arrays.copyOf(text, Math.min(MAX_BYTES, Math.max(offset + count, 2 * offset)));
    }
    if (polygon != null && !bytes.equals(ByteBuffer.wrap(text, offset, count))) {
      polygon = null;
    }
    bytes.get(text, offset, count);
    length = offset + count;
    refuseLongNumber(offset);
  }

  /**
   * Fails on an overlong number with the parser's own error, before the rest of the text is
   * uploaded and takes heap.
   */
  private void refuseLongNumber(int from) {
    int start = length;
    while (start > from && text[start - 1] >= '0' && text[start - 1] <= '9') {
      start--;
    }
    lastDigits = length - start + (start == from && from > 0 ? lastDigits : 0);
    if (lastDigits > PolygonShape.MAX_NUMBER_CHARACTERS) {
      polygon();
    }
  }

  PolygonShape polygon() {
    if (polygon == null || parsedLength != length) {
      try {
        // WKT is ASCII, and any other byte is refused, whatever the server's encoding.
        polygon = PolygonShape.parse(new String(text, 0, length, ISO_8859_1), checkCancelled);
      } catch (BadPolygonException e) {
        throw new SqlError(
            SqlError.INVALID_PARAMETER_VALUE, String.valueOf(e.getMessage()), "", e.hint());
      }
      parsedLength = length;
    }
    return polygon;
  }

  /** Frees the parsed polygon and keeps the bytes, which the client may still refer to. */
  void trim() {
    polygon = null;
    if (text.length > length) {
      text = Arrays.copyOf(text, length);
    }
  }
}
