package org.pglsi.index.data;

/** The shape of every entry of one index: coordinates, a 48-bit row id and an opaque payload. */
public record EntryLayout(int dimensions, int payloadBytes) {
  public static final int MIN_DIMENSIONS = 2;
  public static final int MAX_DIMENSIONS = 6;
  public static final int MAX_PAYLOAD_BYTES = 256;
  public static final int ROW_ID_BYTES = 6;

  public EntryLayout {
    if (dimensions < MIN_DIMENSIONS || dimensions > MAX_DIMENSIONS) {
      throw new IllegalArgumentException(
          "a key has %d to %d dimensions, not %d"
              .formatted(MIN_DIMENSIONS, MAX_DIMENSIONS, dimensions));
    }
    if (payloadBytes < 0 || payloadBytes > MAX_PAYLOAD_BYTES) {
      throw new IllegalArgumentException(
          "a payload has at most %d bytes, not %d".formatted(MAX_PAYLOAD_BYTES, payloadBytes));
    }
  }

  /** In memory a payload is cut into little-endian longs, so that it is columns like the rest. */
  public int payloadLanes() {
    return (payloadBytes + Long.BYTES - 1) / Long.BYTES;
  }

  /** The bytes of one entry before packing. */
  public int storedBytes() {
    return dimensions * Double.BYTES + ROW_ID_BYTES + payloadBytes;
  }
}
