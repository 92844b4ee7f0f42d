package org.pglsi.index.store;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Entries;

/**
 * One copy-on-write update of a page file. A kind changes runs of pages through {@link #edit}. To
 * rebuild a part, it {@link #take}s the old pages and passes this editor to its build code as the
 * {@link PageWriter}. Every page that the new structure does not keep must be retired, once. Many
 * threads may use it at once.
 */
public final class PageEditor extends PageWriter implements AutoCloseable {
  private static final int MAX_PENDING_BYTES = 64 << 10;

  private final Snapshot base;
  private final PageSpace space;
  private final PageFile file;
  private final PageReader reader = new PageReader();
  private final PageEncoder encoder;
  private final List<Long> written = new ArrayList<>();
  private final Set<Long> retired = new HashSet<>();

  /** New pages that follow each other from {@link #pendingAt}, and so share one write. */
  private ByteBuffer pending = ByteBuffer.allocate(0);

  private long pendingAt;
  private long entriesGained;
  private long bytesGained;
  private long blockBytesGained;
  private boolean finished;

  /** {@code base} is the file's newest snapshot, pinned, and no other editor is open on it. */
  public PageEditor(Snapshot base, BooleanSupplier cancelled) {
    super(base.file(), cancelled);
    this.base = base;
    this.space = base.space();
    this.file = base.file();
    this.encoder = new PageEncoder(file);
    space.reclaim(base);
  }

  /** Starts to change a list of pages. */
  public PageDraft edit(PageList pages) {
    return edit(pages, new long[pages.size()], 0, pages.size());
  }

  /** Starts to change the pages {@code from..to)}, each of which has a key, such as a separator. */
  public PageDraft edit(PageList pages, long[] keys, int from, int to) {
    return new PageDraft(this, file.layout(), pages, keys, from, to);
  }

  /** Appends the entries of a page, old or new, to {@code out}. */
  public synchronized void read(long page, Entries out) {
    flushIfPending(page);
    reader.read(file, page, out);
  }

  private void flushIfPending(long page) {
    long offset = PageRef.offset(page);
    if (offset >= pendingAt && offset < pendingAt + pending.position()) {
      flush();
    }
  }

  /** Says that the new structure does without a page. Older versions can still read it. */
  public synchronized void retire(long page) {
    if (!retired.add(page)) {
      throw new IllegalStateException("the page at " + PageRef.offset(page) + " is retired twice");
    }
    entriesGained -= PageRef.isModel(page) ? 0 : PageRef.entries(page);
    bytesGained -= file.bytesOf(page);
    blockBytesGained -= PageRef.isBlock(page) ? file.bytesOf(page) : 0;
  }

  /** Appends the entries of all these pages to {@code out}, and retires the pages. */
  public void take(PageList pages, Entries out) {
    for (int page = 0; page < pages.size(); page++) {
      read(pages.ref(page), out);
      retire(pages.ref(page));
    }
  }

  @Override
  public PageList write(Entries source, int[] order, int[] cuts, PageOrder within) {
    checkCancelled();
    long[] refs = new long[cuts.length - 1];
    double[] boxes = Boxes.empty(source.dimensions(), refs.length);
    Entries page = new Entries(source.layout(), 0);
    for (int i = 0; i < refs.length; i++) {
      page.clear();
      page.addPicked(source, order, cuts[i], cuts[i + 1]);
      refs[i] = writePage(page, within, boxes, i);
    }
    return PageList.of(refs, boxes);
  }

  @Override
  public void storeBlocks(Block root) {
    throw new UnsupportedOperationException("an update replaces blocks");
  }

  /**
   * Writes the blocks that are new under {@code root}, and retires those of {@code old} it lacks.
   */
  public synchronized void replaceBlocks(Block old, Block root) {
    BlockTree tree =
        new BlockTree(
            file,
            bytes -> {
              long ref = BlockCodec.ref(bytes, allocate(bytes.length));
              blockBytesGained += bytes.length;
              queue(ref, ByteBuffer.wrap(bytes));
              return ref;
            });
    tree.store(root);
    tree.forEachDropped(old, this::retire);
  }

  /** Keeps each replaced page whose words are the same, and retires the others. */
  @Override
  public synchronized long[] writeModel(long[] words, long[] replaced) {
    long[] refs = new long[ModelPages.pagesFor(words.length)];
    for (int page = 0; page < refs.length; page++) {
      ByteBuffer bytes = ModelPages.encode(words, page);
      if (page < replaced.length && holds(replaced[page], bytes)) {
        refs[page] = replaced[page];
      } else {
        refs[page] = ModelPages.ref(bytes, allocate(bytes.capacity()));
        queue(refs[page], bytes);
      }
    }
    for (int page = 0; page < replaced.length; page++) {
      if (page >= refs.length || refs[page] != replaced[page]) {
        retire(replaced[page]);
      }
    }
    return refs;
  }

  private boolean holds(long modelPage, ByteBuffer bytes) {
    flushIfPending(modelPage);
    return ModelPages.ref(bytes, PageRef.offset(modelPage)) == modelPage
        && ModelPages.readPage(file, modelPage).equals(bytes);
  }

  /** Writes a page, and grows box number {@code box} to hold it. */
  synchronized long writePage(Entries page, PageOrder within, double[] boxes, int box) {
    ByteBuffer bytes = encoder.encode(page, within, boxes, box);
    long ref = encoder.ref(allocate(bytes.remaining()));
    entriesGained += page.size();
    queue(ref, bytes);
    return ref;
  }

  private long allocate(int length) {
    if (finished) {
      throw new IllegalStateException("the update is over");
    }
    return space.allocate(length);
  }

  private void queue(long ref, ByteBuffer bytes) {
    int length = bytes.remaining();
    written.add(ref);
    bytesGained += length;
    long offset = PageRef.offset(ref);
    if (offset != pendingAt + pending.position() || pending.position() >= MAX_PENDING_BYTES) {
      flush();
      pendingAt = offset;
    }
    pending = append(pending, bytes);
  }

  private void flush() {
    if (pending.position() > 0) {
      file.reserve(space.end());
      file.write(pending.flip(), pendingAt);
      pending.clear();
    }
  }

  @Override
  public synchronized PageFile file() {
    flush();
    return file;
  }

  /** The entries written less those retired. */
  public synchronized long entriesGained() {
    return entriesGained;
  }

  /** Ends the update, and returns the snapshot that follows the base, pinned once. */
  public synchronized Snapshot commit() {
    flush();
    finished = true;
    Snapshot next =
        new Snapshot(
            space,
            base.number() + 1,
            base.liveBytes() + bytesGained,
            base.blockBytes() + blockBytesGained);
    space.advance(next, unboxed(written), unboxed(retired));
    return next;
  }

  private static long[] unboxed(Collection<Long> pages) {
    return pages.stream().mapToLong(Long::longValue).toArray();
  }

  /** Without a commit, gives back all the space that the update took. */
  @Override
  public synchronized void close() {
    if (!finished) {
      finished = true;
      pending.clear();
      written.forEach(space::free);
      file.truncate(space.reach());
    }
  }
}
