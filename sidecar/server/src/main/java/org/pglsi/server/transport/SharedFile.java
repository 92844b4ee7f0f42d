package org.pglsi.server.transport;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A mapped file of zeros that only this account can open. One thread uses and closes it. */
final class SharedFile implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(SharedFile.class);
  private static final Path SHARED_MEMORY = Path.of("/dev/shm");
  private static final ByteBuffer ZEROS = ByteBuffer.allocateDirect(128 << 10).asReadOnlyBuffer();

  private final Path path;
  private final MappedByteBuffer memory;

  private SharedFile(Path path, MappedByteBuffer memory) {
    this.path = path;
    this.memory = memory;
  }

  /** Where such files go: memory that is never written to a disk, if the system has it. */
  static Path directory(Path fallback) {
    return Files.isDirectory(SHARED_MEMORY) && Files.isWritable(SHARED_MEMORY)
        ? SHARED_MEMORY
        : fallback;
  }

  static SharedFile create(Path directory, int bytes) throws IOException {
    // A temporary file has mode 0600 and a name that nobody can guess.
    // In the data directory, the prefix keeps it out of backups.
    String prefix = directory.equals(SHARED_MEMORY) ? "lsi-" : "pgsql_tmp.lsi-";
    Path path = Files.createTempFile(directory, prefix, ".rings");
    try (FileChannel channel = FileChannel.open(path, READ, WRITE)) {
      // Writing claims the space now. Touching a hole of a full file system would be a SIGBUS.
      for (int at = 0; at < bytes; ) {
        at += channel.write(ZEROS.slice(0, Math.min(ZEROS.capacity(), bytes - at)));
      }
      return new SharedFile(path, channel.map(FileChannel.MapMode.READ_WRITE, 0, bytes));
    } catch (IOException | RuntimeException | Error e) {
      Files.deleteIfExists(path);
      throw e;
    }
  }

  Path path() {
    return path;
  }

  /** The map, which must not be touched after {@link #close}. */
  ByteBuffer memory() {
    return memory;
  }

  void unlink() throws IOException {
    Files.deleteIfExists(path);
  }

  @Override
  public void close() throws IOException {
    unmap();
    unlink();
  }

  /**
   * Unmaps the file now. A sidecar makes so little garbage that waiting for the collector would
   * fill the tmpfs.
   */
  private void unmap() {
    try {
      Class<?> unsafe = Class.forName("sun.misc.Unsafe");
      Field instance = unsafe.getDeclaredField("theUnsafe");
      instance.setAccessible(true);
      unsafe.getMethod("invokeCleaner", ByteBuffer.class).invoke(instance.get(null), memory);
    } catch (ReflectiveOperationException | RuntimeException e) {
      LOG.debug("Leaving {} for the garbage collector to unmap", path, e);
    }
  }
}
