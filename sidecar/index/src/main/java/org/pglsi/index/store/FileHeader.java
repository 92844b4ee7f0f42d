package org.pglsi.index.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.UUID;
import java.util.zip.CRC32C;
import org.pglsi.index.store.IndexFileException.Fault;

/**
 * The first bytes of every index file. The layout is the same in every format version, so a file of
 * another version is told from a damaged one.
 *
 * <pre>
 *  0  magic, 8 ASCII bytes      24  build id, high and low long
 *  8  kind, 16 bytes, padded    40  format version, int        44  CRC-32C of the above
 * </pre>
 */
public record FileHeader(String kind, UUID buildId) {
  static final int BYTES = 48;
  static final int FORMAT_VERSION = 4;
  private static final int OLDEST_READABLE_VERSION = 3;
  private static final int MAGIC_BYTES = 8;
  private static final int KIND_BYTES = 16;
  private static final int VERSION_AT = 40;
  private static final int CHECKSUM_AT = 44;

  byte[] encode(String magic) {
    ByteBuffer out = ByteBuffer.allocate(BYTES).order(ByteOrder.LITTLE_ENDIAN);
    out.put(magic.getBytes(US_ASCII)).put(Arrays.copyOf(kind.getBytes(US_ASCII), KIND_BYTES));
    out.putLong(buildId.getMostSignificantBits()).putLong(buildId.getLeastSignificantBits());
    out.putInt(FORMAT_VERSION).putInt(checksum(out.array(), CHECKSUM_AT));
    return out.array();
  }

  /** Reads the header at the start of {@code bytes}, and insists on this magic and build. */
  static FileHeader decode(byte[] bytes, String magic, UUID buildId, Path file) {
    ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    if (bytes.length < BYTES
        || !magic.equals(new String(bytes, 0, MAGIC_BYTES, US_ASCII))
        || in.getInt(CHECKSUM_AT) != checksum(bytes, CHECKSUM_AT)) {
      throw IndexFileException.damaged(file, "its header is unreadable");
    }
    in.position(MAGIC_BYTES + KIND_BYTES);
    UUID found = new UUID(in.getLong(), in.getLong());
    int version = in.getInt();
    if (version < OLDEST_READABLE_VERSION || version > FORMAT_VERSION) {
      throw new IndexFileException(
          version > FORMAT_VERSION ? Fault.TOO_NEW : Fault.TOO_OLD,
          file,
          "it has format %d, and this release reads %d to %d"
              .formatted(version, OLDEST_READABLE_VERSION, FORMAT_VERSION));
    }
    if (!found.equals(buildId)) {
      throw IndexFileException.damaged(file, "it belongs to build " + found);
    }
    return new FileHeader(new String(bytes, MAGIC_BYTES, KIND_BYTES, US_ASCII).trim(), found);
  }

  /** The format version of a header that {@link #decode} accepts. */
  static int formatOf(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(VERSION_AT);
  }

  static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
