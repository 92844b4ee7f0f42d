package org.pglsi.index;

import java.util.List;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.OddPattern;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.BlockTree;
import org.pglsi.index.store.IndexFileException;
import org.pglsi.index.store.ModelPages;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageReader;

/** Reads every page of a pinned version, and holds it to what the manifest and models say. */
final class Verifier implements PageSink {
  private final IndexVersion version;
  private final PageReader reader;
  private final Entries entries;
  private final Window point;

  /** The page that a point query must offer, and its place in its list. */
  private long sought;

  private int place;
  private boolean scanning;
  private boolean offered;

  Verifier(IndexVersion version, Runnable checkCancelled) {
    this.reader = new PageReader(checkCancelled);
    this.version = version;
    this.entries = new Entries(version.file.layout(), 0);
    this.point = new Window(entries.dimensions());
  }

  /** Checks the layout of the file, every checksum and the totals; the models too, if asked. */
  void verify(boolean models) {
    List<PageList> lists = version.contents.pageLists();
    version.snapshot.verify(lists, version.contents.modelPagesAndBlocks(version.file));
    ModelPages.verify(version.file, version.contents.modelPages());
    if (version.contents.isStored()) {
      BlockTree.verify(version.contents, version.file, reader::checkCancelled);
    }
    List<OddPages.Group> odd = version.oddPages.groups();
    long total = 0;
    for (int list = 0; list < lists.size(); list++) {
      PageList pages = lists.get(list);
      for (int page = 0; page < pages.size(); page++) {
        entries.clear();
        reader.read(version.file, pages.ref(page), entries);
        total += entries.size();
        if (models) {
          verifyEntries(pages, page, list < odd.size() ? odd.get(list).pattern() : 0);
        }
      }
    }
    if (total != version.entries()) {
      throw IndexFileException.damaged(
          version.file.path(), "it holds %d entries, not %d".formatted(total, version.entries()));
    }
  }

  private void verifyEntries(PageList pages, int page, int pattern) {
    double[] box = pages.copyBox(page, new double[2 * entries.dimensions()], 0);
    for (int entry = 0; entry < entries.size(); entry++) {
      require(OddPattern.of(entries, entry) == pattern, entry, "is on the wrong kind of page");
      if (pattern != 0 || (entry > 0 && entries.sameLocation(entry, entries, entry - 1))) {
        continue;
      }
      require(isInside(box, entry), entry, "is outside its page's box");
      require(isInside(version.bounds, entry), entry, "is outside the bounds");
      require(isFound(pages, page, entry), entry, "is not where the models look for it");
    }
  }

  private boolean isInside(double[] box, int entry) {
    int dimensions = entries.dimensions();
    boolean inside = true;
    for (int axis = 0; axis < dimensions; axis++) {
      double value = entries.axis(axis)[entry];
      inside &= box[axis] <= value && value <= box[dimensions + axis];
    }
    return inside;
  }

  /** Tries the page's own place first, so that a spot of many pages costs no more than one. */
  private boolean isFound(PageList pages, int page, int entry) {
    for (int axis = 0; axis < entries.dimensions(); axis++) {
      point.set(axis, entries.axis(axis)[entry], entries.axis(axis)[entry]);
    }
    sought = pages.ref(page);
    place = page;
    return isOffered(false) || isOffered(true);
  }

  private boolean isOffered(boolean anywhere) {
    scanning = anywhere;
    offered = false;
    version.structure.point(point, this);
    return offered;
  }

  @Override
  public void offer(PageList pages, int from, int to) {
    int end = scanning ? to : Math.min(to, place + 1);
    for (int page = scanning ? from : Math.max(from, place); page < end; page++) {
      offered |= pages.ref(page) == sought;
    }
  }

  private void require(boolean holds, int entry, String otherwise) {
    if (!holds) {
      throw IndexFileException.damaged(
          version.file.path(), "the entry of row id " + entries.rowIds()[entry] + " " + otherwise);
    }
  }
}
