package org.pglsi.index.store;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The pages of one version of an index. They stay as they are, and their file stays mapped, while
 * it has a pin. It starts with one, and cannot be pinned again once it has had none.
 */
public final class Snapshot {
  private final PageSpace space;
  private final long number;
  private final long liveBytes;
  private final long fileBytes;
  private final long blockBytes;
  private final AtomicInteger pins = new AtomicInteger(1);

  Snapshot(PageSpace space, long number, long liveBytes, long blockBytes) {
    this.blockBytes = blockBytes;
    this.space = space;
    this.number = number;
    this.liveBytes = liveBytes;
    this.fileBytes = space.end();
  }

  /**
   * Takes over a file of which only these pages are in use, and cuts off what follows them. Blocks
   * count among the model pages.
   */
  public static Snapshot first(PageFile file, List<PageList> lists, long... modelPages) {
    long[] pages = inFileOrder(file, lists, modelPages);
    return first(
        new PageSpace(file, extentsAround(file, pages), null),
        bytesOf(file, Arrays.stream(pages)),
        bytesOf(file, Arrays.stream(modelPages).filter(PageRef::isBlock)));
  }

  /** Records its sizes in a manifest, for {@link #read}. */
  public void write(ModelOutput out) {
    out.writeLong(fileBytes);
    out.writeLong(liveBytes);
    out.writeLong(blockBytes);
  }

  /** As {@link #first}, but it asks for the pages only before the first edit. */
  public static Snapshot read(
      ModelInput in, PageFile file, Supplier<List<PageList>> lists, Supplier<long[]> modelPages) {
    long fileBytes = in.readLong();
    file.requireLength(fileBytes);
    Supplier<FreeExtents> survey =
        () -> extentsAround(file, inFileOrder(file, lists.get(), modelPages.get()));
    return first(
        new PageSpace(file, new FreeExtents(fileBytes), survey), in.readLong(), in.readLong());
  }

  private static Snapshot first(PageSpace space, long liveBytes, long blockBytes) {
    space.file().truncate(space.end());
    Snapshot first = new Snapshot(space, 0, liveBytes, blockBytes);
    space.advance(first, new long[0], new long[0]);
    return first;
  }

  private static FreeExtents extentsAround(PageFile file, long[] sorted) {
    FreeExtents extents = new FreeExtents(end(file, sorted));
    long at = FileHeader.BYTES;
    for (long page : sorted) {
      if (PageRef.offset(page) > at) {
        extents.free(at, PageRef.offset(page) - at);
      }
      at = PageRef.offset(page) + file.bytesOf(page);
    }
    return extents;
  }

  private static long bytesOf(PageFile file, LongStream pages) {
    return pages.map(file::bytesOf).sum();
  }

  /** Sorts the pages, and insists that they lie apart and inside the file. */
  private static long[] inFileOrder(PageFile file, List<PageList> lists, long[] modelPages) {
    LongStream entryPages =
        lists.stream().flatMapToLong(list -> IntStream.range(0, list.size()).mapToLong(list::ref));
    // The sign marks a model page, so it is moved out of the way of the offset for the sort.
    long[] pages =
        LongStream.concat(entryPages, Arrays.stream(modelPages))
            .map(page -> Long.rotateLeft(page, 1) ^ Long.MIN_VALUE)
            .sorted()
            .map(key -> Long.rotateRight(key ^ Long.MIN_VALUE, 1))
            .toArray();
    long at = FileHeader.BYTES;
    for (long page : pages) {
      if (PageRef.offset(page) < at) {
        throw IndexFileException.damaged(file.path(), "two pages overlap before byte " + at);
      }
      at = PageRef.offset(page) + file.bytesOf(page);
    }
    file.requireLength(at);
    return pages;
  }

  private static long end(PageFile file, long[] sorted) {
    if (sorted.length == 0) {
      return FileHeader.BYTES;
    }
    long last = sorted[sorted.length - 1];
    return PageRef.offset(last) + file.bytesOf(last);
  }

  /** Insists that these pages fit the file, and take just the space that is booked for them. */
  public void verify(List<PageList> lists, long... modelPages) {
    PageFile file = file();
    long bytes = bytesOf(file, Arrays.stream(inFileOrder(file, lists, modelPages)));
    if (bytes != liveBytes) {
      throw IndexFileException.damaged(
          file.path(), "its pages take %d bytes, not %d".formatted(bytes, liveBytes));
    }
  }

  public PageFile file() {
    return space.file();
  }

  /** The bytes of its blocks. */
  public long blockBytes() {
    return blockBytes;
  }

  /** The bytes of its own pages and blocks. */
  public long liveBytes() {
    return liveBytes;
  }

  /** Where the used part of the file ended when it was made. */
  public long fileBytes() {
    return fileBytes;
  }

  /** Adds a pin, unless the last one is gone. */
  public boolean tryPin() {
    for (int count = pins.get(); count > 0; count = pins.get()) {
      if (pins.compareAndSet(count, count + 1)) {
        return true;
      }
    }
    return false;
  }

  public void release() {
    int left = pins.decrementAndGet();
    if (left == 0) {
      space.unpinned();
    } else if (left < 0) {
      throw new IllegalStateException("a version was released more often than acquired");
    }
  }

  boolean isPinned() {
    return pins.get() > 0;
  }

  long number() {
    return number;
  }

  PageSpace space() {
    return space;
  }
}
