package org.pglsi.index.store;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.UUID;
import java.util.function.Consumer;
import org.pglsi.index.store.IndexFileException.Fault;

/**
 * The file that names the root of an index's last checkpoint: a {@link FileHeader}, a body, and a
 * CRC-32C of both. It is replaced atomically, after the pages that it names are synced.
 */
public record ManifestFile(FileHeader header, ModelInput body, int bytes) {
  private static final String MAGIC = "LSIMODEL";
  private static final String NAME = "manifest";
  private static final String DRAFT = "manifest.new";

  /** Writes and syncs the next manifest beside the present one, and returns its size. */
  public static int draft(Path directory, FileHeader header, Consumer<ModelOutput> body)
      throws IOException {
    ModelOutput out = new ModelOutput();
    out.claim(FileHeader.BYTES).put(header.encode(MAGIC));
    body.accept(out);
    out.writeInt(FileHeader.checksum(out.array(), out.size()));
    Path draft = directory.resolve(DRAFT);
    try (FileChannel channel = FileChannel.open(draft, CREATE, WRITE, TRUNCATE_EXISTING)) {
      ByteBuffer bytes = ByteBuffer.wrap(out.array(), 0, out.size());
      while (bytes.hasRemaining()) {
        channel.write(bytes);
      }
      channel.force(false);
    } catch (IOException e) {
      Files.deleteIfExists(draft);
      throw e;
    }
    return out.size();
  }

  /** Durably replaces the manifest with the draft. */
  public static void commit(Path directory) throws IOException {
    Files.move(directory.resolve(DRAFT), directory.resolve(NAME), StandardCopyOption.ATOMIC_MOVE);
    syncDirectory(directory);
  }

  public static ManifestFile read(Path directory, UUID buildId) throws IOException {
    Path file = directory.resolve(NAME);
    byte[] bytes;
    try {
      bytes = Files.readAllBytes(file);
    } catch (NoSuchFileException e) {
      throw new IndexFileException(Fault.MISSING, file, "this build is not stored here");
    }
    FileHeader header = FileHeader.decode(bytes, MAGIC, buildId, file);
    int end = bytes.length - Integer.BYTES;
    ByteBuffer buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    if (end < FileHeader.BYTES || buffer.getInt(end) != FileHeader.checksum(bytes, end)) {
      throw IndexFileException.damaged(file, "it fails its checksum");
    }
    buffer.limit(end).position(FileHeader.BYTES);
    return new ManifestFile(
        header, new ModelInput(buffer, file, FileHeader.formatOf(bytes)), bytes.length);
  }

  public static void syncDirectory(Path directory) throws IOException {
    try (FileChannel channel = FileChannel.open(directory, READ)) {
      channel.force(true);
    }
  }
}
