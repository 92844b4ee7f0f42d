package org.pglsi.index.store;

import java.util.ArrayList;
import java.util.List;
import org.pglsi.index.data.Entries;
import org.pglsi.index.sort.KeySort;

/** Copies pages from a file of an older format to a new file, a few at a time. One thread's. */
public final class PageMover {
  /** So many pages are in memory at once. */
  private static final int RUN_PAGES = 128;

  private final PageFile source;
  private final PageWriter writer;
  private final PageReader reader = new PageReader();

  public PageMover(PageFile source, PageWriter writer) {
    this.source = source;
    this.writer = writer;
  }

  /** Returns the copies, page for page, each with its entries in the given order. */
  public PageList move(PageList pages, PageOrder order) {
    List<PageList> runs = new ArrayList<>();
    for (int from = 0; from < pages.size(); from += RUN_PAGES) {
      PageList run = pages.slice(from, Math.min(pages.size(), from + RUN_PAGES));
      int[] cuts = new int[run.size() + 1];
      for (int page = 0; page < run.size(); page++) {
        cuts[page + 1] = cuts[page] + PageRef.entries(run.ref(page));
      }
      Entries entries = read(run);
      runs.add(writer.write(entries, KeySort.identity(entries.size()), cuts, order));
    }
    return PageList.concat(runs);
  }

  /** The entries of some old pages, for a kind that lays them out anew with the {@link #writer}. */
  public Entries read(PageList pages) {
    Entries entries = new Entries(source.layout(), Math.toIntExact(pages.entries()));
    for (int page = 0; page < pages.size(); page++) {
      reader.read(source, pages.ref(page), entries);
    }
    return entries;
  }

  public PageWriter writer() {
    return writer;
  }
}
