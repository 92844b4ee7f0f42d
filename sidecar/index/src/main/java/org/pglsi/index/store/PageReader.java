package org.pglsi.index.store;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Entries;
import org.pglsi.index.pack.Columns;
import org.pglsi.index.pack.PackedPage;
import org.pglsi.index.pack.PagePacker;
import org.pglsi.index.pack.Selection;

/**
 * One thread's means to read pages. It counts reads. Each read checks the checksum of a copy of the
 * packed bytes, so that no later change to the file can reach an answer.
 */
public final class PageReader {
  private static final Columns AFTER_COORDINATES = Columns.rowIdsAnd(false, true);

  /** The heap that a view of a page takes, beside its bytes. */
  private static final int VIEW_BYTES = 512;

  private final Runnable checkCancelled;
  private final Checksum checksum = new Checksum();
  private Selection selection = new Selection();
  private byte[] buffer = new byte[0];
  private @Nullable PackedPage view;
  private long pagesRead;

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
    return buffer.length + selection.bytes() + (view == null ? 0 : VIEW_BYTES);
  }

  /** Lets go of the buffer, and so of the last page read. */
  public void trim() {
    buffer = new byte[0];
    selection = new Selection();
    view = null;
  }

  /** Reads a page and decodes nothing. The view is good until the next read. */
  public PackedPage open(PageFile file, long page) {
    if (PageRef.isModel(page)) {
      throw new IllegalArgumentException("a model page holds no entries");
    }
    checkCancelled.run();
    PackedPage opened = view;
    if (opened == null || !opened.layout().equals(file.layout())) {
      opened = new PackedPage(file.layout());
      view = opened;
    }
    int length = file.bytesOf(page);
    if (buffer.length < length + PackedPage.SLACK_BYTES) {
      buffer = new byte[2 * length + PackedPage.SLACK_BYTES];
    }
    file.read(PageRef.offset(page), buffer, length);
    boolean whole =
        checksum.holds(buffer, length)
            && (file.isCurrent()
                ? PageRef.hasPackedChecksum(page, Checksum.stored(buffer))
                    && opened.open(buffer, length)
                    && opened.size() == PageRef.entries(page)
                : openFormat3(opened, page));
    if (!whole) {
      throw IndexFileException.damaged(
          file.path(), "the page at byte " + PageRef.offset(page) + " fails its checksum");
    }
    pagesRead++;
    return opened;
  }

  /** As {@link #open}, for a page that this query has read before. It is not counted again. */
  public PackedPage reopen(PageFile file, long page) {
    PackedPage opened = open(file, page);
    pagesRead--;
    return opened;
  }

  /** Packs the page in the buffer, so that queries know one format. */
  private boolean openFormat3(PackedPage opened, long page) {
    if (!PageRef.hasChecksum(page, Checksum.stored(buffer))) {
      return false;
    }
    PagePacker packer = new PagePacker();
    int length = packer.pack(Format3Page.decode(buffer, opened.layout(), PageRef.entries(page)), 0);
    buffer = Arrays.copyOf(packer.bytes(), length + PackedPage.SLACK_BYTES);
    return opened.open(buffer, length);
  }

  /** Appends a page's entries to {@code out}. */
  public void read(PageFile file, long page, Entries out) {
    read(file, page, Columns.ALL, out);
  }

  /** Appends a page's entries to {@code out}, and leaves their unwanted columns undefined. */
  public void read(PageFile file, long page, Columns wanted, Entries out) {
    PackedPage opened = open(file, page);
    opened.unpack(selection.setRange(0, opened.size()), wanted, out);
  }

  /** As {@link #read}, but leaves row ids and payload undefined until {@link #readRest}. */
  public void readCoordinates(PageFile file, long page, Entries out) {
    read(file, page, Columns.COORDINATES, out);
  }

  /** Completes the entries that the last {@link #readCoordinates} appended. */
  public void readRest(Entries out) {
    PackedPage last = requireNonNull(view);
    last.unpackInto(
        selection.setRange(0, last.size()), AFTER_COORDINATES, out, out.size() - last.size());
  }

  /**
   * In place of {@link #readRest}, appends to {@code out} the entries that {@code picks[0..count)}
   * name. {@code page} holds just what the last {@link #readCoordinates} read.
   */
  public void readPicked(Entries page, int[] picks, int count, Entries out) {
    readRest(page);
    out.addPicked(page, picks, 0, count);
  }

  public long pagesRead() {
    return pagesRead;
  }

  public void resetCount() {
    pagesRead = 0;
  }
}
