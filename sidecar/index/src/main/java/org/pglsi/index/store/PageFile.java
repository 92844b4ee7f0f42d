package org.pglsi.index.store;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.store.IndexFileException.Fault;

/**
 * The file that holds an index's pages. Reads go through memory maps. Writes go through the
 * channel, where a full disk is an exception and not a signal.
 */
public final class PageFile implements Closeable {
  private static final String MAGIC = "LSIPAGES";
  private static final int SEGMENT_SHIFT = 26;
  private static final long SEGMENT_BYTES = 1L << SEGMENT_SHIFT;

  private final Path path;
  private final FileChannel channel;
  private final EntryLayout layout;
  private long end;

  /** Each map runs one largest page past its segment, so that no page straddles two. */
  private volatile MappedByteBuffer[] segments = new MappedByteBuffer[0];

  private PageFile(Path path, FileChannel channel, EntryLayout layout, long end) {
    this.path = path;
    this.channel = channel;
    this.layout = layout;
    this.end = end;
  }

  public static PageFile create(Path path, FileHeader header, EntryLayout layout)
      throws IOException {
    FileChannel channel = FileChannel.open(path, CREATE_NEW, READ, WRITE);
    PageFile file = new PageFile(path, channel, layout, FileHeader.BYTES);
    try {
      file.write(ByteBuffer.wrap(header.encode(MAGIC)), 0);
      return file;
    } catch (RuntimeException e) {
      file.close();
      throw e;
    }
  }

  /** Opens a file whose manifest says that its pages end at {@code end}. */
  public static PageFile open(Path path, FileHeader header, EntryLayout layout, long end)
      throws IOException {
    FileChannel channel;
    try {
      channel = FileChannel.open(path, READ, WRITE);
    } catch (NoSuchFileException e) {
      throw new IndexFileException(Fault.MISSING, path, "its manifest names it");
    }
    try {
      if (channel.size() < end) {
        throw IndexFileException.damaged(
            path, "it has %d of %d bytes".formatted(channel.size(), end));
      }
      ByteBuffer start = ByteBuffer.allocate(FileHeader.BYTES);
      channel.read(start, 0);
      FileHeader.decode(start.array(), MAGIC, header.buildId(), path);
      return new PageFile(path, channel, layout, end);
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  public EntryLayout layout() {
    return layout;
  }

  public Path path() {
    return path;
  }

  /** The offset past the last page. */
  public synchronized long end() {
    return end;
  }

  synchronized long allocate(int bytes) {
    if (end + bytes > PageRef.MAX_OFFSET) {
      throw new UncheckedIOException(new IOException(path + " has reached its limit of 512 GiB"));
    }
    long offset = end;
    end += bytes;
    return offset;
  }

  void write(ByteBuffer bytes, long offset) {
    try {
      for (long at = offset; bytes.hasRemaining(); ) {
        at += channel.write(bytes, at);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write " + path + ": " + e.getMessage(), e);
    }
  }

  /** Copies bytes out, so that checksums and kernels never touch a map whose file can be cut. */
  void read(long offset, byte[] into, int length) {
    int segment = (int) (offset >>> SEGMENT_SHIFT);
    int at = (int) (offset & (SEGMENT_BYTES - 1));
    MappedByteBuffer[] maps = segments;
    if (segment >= maps.length || at + length > maps[segment].capacity()) {
      maps = mapThrough(offset + length);
    }
    maps[segment].get(at, into, 0, length);
  }

  private synchronized MappedByteBuffer[] mapThrough(long needed) {
    try {
      long size = channel.size();
      if (size < needed) {
        throw IndexFileException.damaged(path, "it ends at byte " + size + ", inside a page");
      }
      long span = SEGMENT_BYTES + PageCodec.pageBytes(layout, PageRef.MAX_ENTRIES);
      MappedByteBuffer[] maps = Arrays.copyOf(segments, (int) ((size - 1) >>> SEGMENT_SHIFT) + 1);
      for (int i = 0; i < maps.length; i++) {
        long start = i * SEGMENT_BYTES;
        long length = Math.min(span, size - start);
        if (maps[i] == null || maps[i].capacity() < length) {
          maps[i] = channel.map(FileChannel.MapMode.READ_ONLY, start, length);
        }
      }
      segments = maps;
      return maps;
    } catch (IOException e) {
      throw new UncheckedIOException("cannot map " + path + ": " + e.getMessage(), e);
    }
  }

  public void sync() throws IOException {
    channel.force(false);
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
