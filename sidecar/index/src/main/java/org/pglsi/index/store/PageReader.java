package org.pglsi.index.store;

import org.pglsi.index.data.Entries;

/** One thread's means to read pages. It checks the checksum on every read, and counts reads. */
public final class PageReader {
  private PageCodec codec = new PageCodec();
  private final Runnable checkCancelled;
  private long pagesRead;
  private int lastCount;

  public PageReader() {
    this(() -> {});
  }

  /** {@code checkCancelled} runs before each read, and may throw. */
  public PageReader(Runnable checkCancelled) {
    this.checkCancelled = checkCancelled;
  }

  /** For work of the same query that may be long and reads no page. */
  public void checkCancelled() {
    checkCancelled.run();
  }

  /** The heap that its buffer takes. */
  public long bytes() {
    return codec.capacity();
  }

  /** Lets go of the buffer, and so of the last page read. */
  public void trim() {
    codec = new PageCodec();
  }

  /** Appends a page's entries to {@code out}. */
  public void read(PageFile file, long page, Entries out) {
    readCoordinates(file, page, out);
    readRest(out);
  }

  /** As {@link #read}, but leaves row ids and payload undefined until {@link #readRest}. */
  public void readCoordinates(PageFile file, long page, Entries out) {
    if (PageRef.isModel(page)) {
      throw new IllegalArgumentException("a model page holds no entries");
    }
    checkCancelled.run();
    int count = PageRef.entries(page);
    int length = PageCodec.pageBytes(file.layout(), count);
    file.read(PageRef.offset(page), codec.bytes(length), length);
    if (!codec.holds(page, length)) {
      throw IndexFileException.damaged(
          file.path(), "the page at byte " + PageRef.offset(page) + " fails its checksum");
    }
    int first = out.size();
    out.resize(first + count);
    codec.decodeCoordinates(count, out, first);
    lastCount = count;
    pagesRead++;
  }

  /** Completes the entries that the last {@link #readCoordinates} appended. */
  public void readRest(Entries out) {
    codec.decodeRest(lastCount, out, out.size() - lastCount);
  }

  /**
   * In place of {@link #readRest}, appends to {@code out} the entries that {@code picks[0..count)}
   * name. {@code page} holds just what the last {@link #readCoordinates} read.
   */
  public void readPicked(Entries page, int[] picks, int count, Entries out) {
    if (count > 0) {
      codec.decodePicked(page, picks, count, out);
    }
  }

  public long pagesRead() {
    return pagesRead;
  }

  public void resetCount() {
    pagesRead = 0;
  }
}
