package org.pglsi.server.registry;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Optional;
import java.util.zip.CRC32C;
import org.pglsi.index.store.ManifestFile;

/**
 * The format of a small durable file: 8 bytes of magic, a {@code u32} version, any number of {@code
 * u64} fields, and a CRC-32C of all that. Numbers are little-endian.
 */
public record NumberFile(String magic, int version) {
  private static final int HEAD_BYTES = 12;
  private static final int MAX_BYTES = 1 << 20;

  /** Replaces the file atomically. */
  public void write(Path file, long... fields) throws IOException {
    Path draft = file.resolveSibling(file.getFileName() + IndexRegistry.UNFINISHED);
    Files.write(draft, encode(fields), CREATE, WRITE, TRUNCATE_EXISTING, SYNC);
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    ManifestFile.syncDirectory(file.resolveSibling(""));
  }

  /** The fields, unless the file is unreadable, damaged or of another version. */
  public Optional<long[]> read(Path file) {
    byte[] bytes;
    try {
      bytes = Files.size(file) > MAX_BYTES ? new byte[0] : Files.readAllBytes(file);
    } catch (IOException unreadable) {
      return Optional.empty();
    }
    if (bytes.length < HEAD_BYTES) {
      return Optional.empty();
    }
    long[] fields = new long[(bytes.length - HEAD_BYTES) / Long.BYTES];
    littleEndian(bytes).position(HEAD_BYTES).asLongBuffer().get(fields);
    return Arrays.equals(bytes, encode(fields)) ? Optional.of(fields) : Optional.empty();
  }

  private byte[] encode(long[] fields) {
    byte[] bytes = new byte[HEAD_BYTES + Long.BYTES * fields.length + Integer.BYTES];
    ByteBuffer out = littleEndian(bytes).put(magic.getBytes(US_ASCII)).putInt(version);
    for (long field : fields) {
      out.putLong(field);
    }
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, 0, out.position());
    out.putInt((int) checksum.getValue());
    return bytes;
  }

  private static ByteBuffer littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
