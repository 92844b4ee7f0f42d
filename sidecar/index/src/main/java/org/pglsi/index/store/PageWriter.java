package org.pglsi.index.store;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Entries;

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
    return write(source, order, cuts, PageOrder.AS_GIVEN);
  }

  /** The same, and puts each page's entries in an order of their own. */
  public PageList write(Entries source, int[] order, int[] cuts, PageOrder within) {
    long[] refs = new long[cuts.length - 1];
    double[] boxes = Boxes.empty(source.dimensions(), refs.length);
    PageEncoder encoder = new PageEncoder(file);
    ByteBuffer run = ByteBuffer.allocate(0);
    for (int next = 0; next < refs.length; ) {
      checkCancelled();
      int first = next;
      for (run.clear(); next < refs.length && run.position() < WRITE_BYTES; next++) {
        Entries page = encoder.pick(source, order, cuts[next], cuts[next + 1]);
        ByteBuffer bytes = encoder.encode(page, within, boxes, next);
        refs[next] = encoder.ref(run.position());
        run = append(run, bytes);
      }
      long offset = file.allocate(run.position());
      for (int page = first; page < next; page++) {
        refs[page] += PageRef.of(offset, 0, 0);
      }
      file.write(run.flip(), offset);
    }
    return PageList.of(refs, boxes);
  }

  /** The run, or a larger one in its place, with the bytes at its end. */
  static ByteBuffer append(ByteBuffer run, ByteBuffer bytes) {
    return run.remaining() >= bytes.remaining()
        ? run.put(bytes)
        : ByteBuffer.allocate(2 * run.position() + bytes.remaining()).put(run.flip()).put(bytes);
  }

  /** Ends a build: writes the blocks under a root. No other thread may be writing. */
  public void storeBlocks(Block root) {
    ByteArrayOutputStream run = new ByteArrayOutputStream();
    Runnable flush =
        () -> {
          checkCancelled();
          file.write(ByteBuffer.wrap(run.toByteArray()), file.allocate(0) - run.size());
          run.reset();
        };
    new BlockTree(
            file,
            bytes -> {
              long ref = BlockCodec.ref(bytes, file.allocate(bytes.length));
              run.writeBytes(bytes);
              if (run.size() >= WRITE_BYTES) {
                flush.run();
              }
              return ref;
            })
        .store(root);
    flush.run();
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
}
