package org.pglsi.index.sprig;

import org.pglsi.index.store.PageDraft;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageOrder;

/**
 * One occupied cell, as builds and updates handle it: its pages, in rings around its pivot. Queries
 * read the same from a {@link Segment}'s words.
 */
final class Rings {
  /** The pivot orders a cell's pages, which leaves the order within each free to serve windows. */
  static final PageOrder WITHIN_PAGES = PageOrder.LONGEST_AXIS;

  final int column;

  /** A cell of one page has no use for it. */
  final Pivot pivot;

  /**
   * For each page: no key on an earlier page is above it, and none on this page or a later one is
   * below it. That of the first page is not used.
   */
  final long[] separators;

  final PageList pages;

  Rings(int column, Pivot pivot, long[] separators, PageList pages) {
    this.column = column;
    this.pivot = pivot;
    this.separators = separators;
    this.pages = pages;
  }

  /**
   * The last of the pages {@code first..end)} whose separator is at most {@code key}, or else the
   * first. A page's separator is {@code separators[at + page]}.
   */
  static int pageOf(long[] separators, int at, int first, int end, long key) {
    int page = first;
    for (int left = end - first; left > 1; ) {
      int half = left >>> 1;
      page = separators[at + page + half] <= key ? page + half : page;
      left -= half;
    }
    return page;
  }

  int pageOf(long key) {
    return pageOf(separators, 0, 0, pages.size(), key);
  }

  Rings withPages(PageList copies) {
    return new Rings(column, pivot, separators, copies);
  }

  PageDraft edit(PageEditor editor) {
    return editor.edit(pages, separators, 0, pages.size());
  }
}
