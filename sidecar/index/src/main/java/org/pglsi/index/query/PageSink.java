package org.pglsi.index.query;

import org.pglsi.index.store.PageList;

/** Takes a query's candidate pages, and itself drops those whose box misses the query. */
@FunctionalInterface
public interface PageSink {
  /** Offers the pages {@code from} (inclusive) to {@code to} (exclusive). */
  void offer(PageList pages, int from, int to);

  /** Says that the search used what a model page holds. A query counts each such page once. */
  default void consult(long modelPage) {}

  default void offer(PageList pages) {
    offer(pages, 0, pages.size());
  }
}
