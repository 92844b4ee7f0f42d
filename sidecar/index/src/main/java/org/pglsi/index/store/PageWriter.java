package org.pglsi.index.store;

import java.nio.ByteBuffer;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;

/** Puts entries on new pages. Many threads may write at once. */
public sealed class PageWriter permits PageEditor {
  /** Linux caches a longer write in larger units, and later small writes into those are slow. */
  private static final int WRITE_BYTES = 64 << 10;

  private final PageFile file;
  private final BooleanSupplier cancelled;

  public PageWriter(PageFile file, BooleanSupplier cancelled) {
    this.file = file;
    this.cancelled = cancelled;
  }

  /** The file, for reading back what was written. */
  public PageFile file() {
    return file;
  }

  /** Throws if nobody waits for this work any more. Long training loops call it. */
  public void checkCancelled() {
    if (cancelled.getAsBoolean()) {
      throw new CancellationException("the build was cancelled");
    }
  }

  /** Writes the entries {@code order[from..to)} on pages of {@code capacity}; the last has less. */
  public PageList write(Entries source, int[] order, int from, int to, int capacity) {
    int[] cuts = new int[(to - from + capacity - 1) / capacity + 1];
    for (int i = 0; i < cuts.length; i++) {
      cuts[i] = (int) Math.min(to, from + (long) i * capacity);
    }
    return write(source, order, cuts);
  }

  /** Writes a page for each range {@code order[cuts[i]..cuts[i + 1])}. A page may be empty. */
  public PageList write(Entries source, int[] order, int[] cuts) {
    EntryLayout layout = file.layout();
    long[] refs = new long[cuts.length - 1];
    double[] boxes = Boxes.empty(layout.dimensions(), refs.length);
    PageCodec codec = new PageCodec();
    Entries page = new Entries(layout, 0);
    for (int next = 0; next < refs.length; ) {
      checkCancelled();
      int stop = next;
      int bytes = 0;
      for (; stop < refs.length && bytes < WRITE_BYTES; stop++) {
        bytes += pageBytes(cuts[stop + 1] - cuts[stop]);
      }
      long offset = file.allocate(bytes);
      ByteBuffer run = ByteBuffer.allocate(bytes);
      for (; next < stop; next++) {
        page.clear();
        page.addPicked(source, order, cuts[next], cuts[next + 1]);
        Boxes.include(boxes, next, page, 0, page.size());
        refs[next] = PageRef.of(offset + run.position(), page.size(), codec.encode(page));
        int length = pageBytes(page.size());
        run.put(codec.bytes(length), 0, length);
      }
      file.write(run.flip(), offset);
    }
    return new PageList(refs, boxes);
  }

  /**
   * Writes {@code words} on {@link ModelPages}, in place of the pages {@code replaced}, and returns
   * their references. A build replaces none.
   */
  public long[] writeModel(long[] words, long[] replaced) {
    if (replaced.length > 0) {
      throw new IllegalArgumentException("only an update can replace model pages");
    }
    long[] refs = new long[ModelPages.pagesFor(words.length)];
    for (int page = 0; page < refs.length; page++) {
      ByteBuffer bytes = ModelPages.encode(words, page);
      long offset = file.allocate(bytes.capacity());
      refs[page] = ModelPages.ref(bytes, offset);
      file.write(bytes, offset);
    }
    return refs;
  }

  final int pageBytes(int entries) {
    if (entries > PageRef.MAX_ENTRIES) {
      throw new IllegalArgumentException("a page cannot hold " + entries + " entries");
    }
    return PageCodec.pageBytes(file.layout(), entries);
  }
}
