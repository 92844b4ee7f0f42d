package org.pglsi.index.store;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.pack.PagePacker;
import org.pglsi.index.store.IndexFileException.Fault;

/**
 * The file that holds an index's pages and blocks. Pages are read through memory maps. Writes go
 * through the channel, where a full disk is an exception and not a signal.
 */
public final class PageFile implements Closeable, Block.Source {
  private static final String MAGIC = "LSIPAGES";
  private static final int SEGMENT_SHIFT = 26;
  private static final long SEGMENT_BYTES = 1L << SEGMENT_SHIFT;

  private final Path path;
  private final FileChannel channel;
  private final EntryLayout layout;
  private final boolean current;

  /** Where a build's next page goes. */
  private long end = FileHeader.BYTES;

  /** The length that updates have given the file. */
  private long reserved;

  /** Each map runs one largest page past its segment, so that no page straddles two. */
  private volatile ByteBuffer[] segments = new ByteBuffer[0];

  /** Also those that longer ones have replaced, since a reader may still be in them. */
  private final List<FileMap> allMaps = new ArrayList<>();

  private PageFile(Path path, FileChannel channel, EntryLayout layout, int format) {
    this.current = format == FileHeader.FORMAT_VERSION;
    this.path = path;
    this.channel = channel;
    this.layout = layout;
  }

  public static PageFile create(Path path, FileHeader header, EntryLayout layout)
      throws IOException {
    FileChannel channel = FileChannel.open(path, CREATE_NEW, READ, WRITE);
    PageFile file = new PageFile(path, channel, layout, FileHeader.FORMAT_VERSION);
    try {
      file.write(ByteBuffer.wrap(header.encode(MAGIC)), 0);
      return file;
    } catch (RuntimeException e) {
      file.unlink();
      file.close();
      throw e;
    }
  }

  public static PageFile open(Path path, FileHeader header, EntryLayout layout) throws IOException {
    FileChannel channel;
    try {
      channel = FileChannel.open(path, READ, WRITE);
    } catch (NoSuchFileException e) {
      throw new IndexFileException(Fault.MISSING, path, "its manifest names it");
    }
    try {
      ByteBuffer start = ByteBuffer.allocate(FileHeader.BYTES);
      channel.read(start, 0);
      FileHeader.decode(start.array(), MAGIC, header.buildId(), path);
      return new PageFile(path, channel, layout, FileHeader.formatOf(start.array()));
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

  /** Whether it has this release's format. One of format 3 has no blocks, and no packed pages. */
  public boolean isCurrent() {
    return current;
  }

  /** The bytes that a page or a block takes. */
  int bytesOf(long page) {
    if (PageRef.isModel(page)) {
      return PageRef.isBlock(page)
          ? PageRef.blockBytes(page)
          : ModelPages.pageBytes(PageRef.entries(page));
    }
    return current
        ? PageRef.packedBytes(page)
        : Format3Page.pageBytes(layout, PageRef.entries(page));
  }

  /** Reads and checks a block. It uses no map, so a version without a pin cannot crash the JVM. */
  @Override
  public Block readBlock(long ref) {
    if (!PageRef.isBlock(ref)) {
      throw IndexFileException.damaged(path, "a link leads to no block");
    }
    long offset = PageRef.offset(ref);
    ByteBuffer bytes = ByteBuffer.allocate(PageRef.blockBytes(ref));
    try {
      while (bytes.hasRemaining()) {
        if (channel.read(bytes, offset + bytes.position()) < 0) {
          throw IndexFileException.damaged(path, "it ends inside the block at byte " + offset);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read " + path + ": " + e.getMessage(), e);
    }
    return BlockCodec.decode(bytes.array(), this, ref);
  }

  synchronized long allocate(int bytes) {
    requireRoom(end + bytes);
    long offset = end;
    end += bytes;
    return offset;
  }

  void requireRoom(long length) {
    if (length > PageRef.MAX_OFFSET) {
      throw new UncheckedIOException(new IOException(path + " has reached its limit of 512 GiB"));
    }
  }

  void requireLength(long length) {
    try {
      if (channel.size() < length) {
        throw IndexFileException.damaged(
            path, "it has %d of %d bytes".formatted(channel.size(), length));
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read " + path + ": " + e.getMessage(), e);
    }
  }

  /** Lengthens the file past {@code used} by a sparse sixteenth, so that it is seldom remapped. */
  synchronized void reserve(long used) {
    if (used > reserved) {
      write(ByteBuffer.allocate(1), used + used / 16);
      reserved = used + used / 16;
    }
  }

  synchronized void truncate(long length) {
    try {
      channel.truncate(length);
      reserved = length;
    } catch (IOException e) {
      throw new UncheckedIOException("cannot shorten " + path + ": " + e.getMessage(), e);
    }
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
    ByteBuffer[] maps = segments;
    if (segment >= maps.length || at + length > maps[segment].capacity()) {
      maps = mapThrough(offset + length);
    }
    maps[segment].get(at, into, 0, length);
  }

  private synchronized ByteBuffer[] mapThrough(long needed) {
    try {
      long size = channel.size();
      if (size < needed) {
        throw IndexFileException.damaged(path, "it ends at byte " + size + ", inside a page");
      }
      long span = SEGMENT_BYTES + PageRef.padded(PagePacker.maxBytes(layout, PageRef.MAX_ENTRIES));
      ByteBuffer[] maps = Arrays.copyOf(segments, (int) ((size - 1) >>> SEGMENT_SHIFT) + 1);
      for (int i = 0; i < maps.length; i++) {
        long start = i * SEGMENT_BYTES;
        long length = Math.min(span, size - start);
        if (maps[i] == null || maps[i].capacity() < length) {
          FileMap map = FileMap.of(channel, start, length);
          allMaps.add(map);
          maps[i] = map.bytes();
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

  /** Removes the file's name, if it can; the next open tries again. It stays readable. */
  public void unlink() {
    path.toFile().delete();
  }

  /** No thread may be reading. A later read fails with an exception. */
  @Override
  public synchronized void close() throws IOException {
    segments = new ByteBuffer[0];
    channel.close();
    while (!allMaps.isEmpty()) {
      allMaps.remove(allMaps.size() - 1).unmap();
    }
  }
}
