package org.pglsi.index.query;

import org.pglsi.index.store.PageList;

/** Takes a query's candidate pages, and itself drops those whose box misses the query. */
@FunctionalInterface
public interface PageSink {
  /** Offers the pages {@code from} (inclusive) to {@code to} (exclusive). */
  void offer(PageList pages, int from, int to);

  /**
   * As {@link #offer}, for pages whose entries ascend on an axis. Where a window's bound on that
   * axis falls within one of them, {@code search} finds the entry.
   */
  default void offerSorted(PageList pages, int from, int to, int axis, RecordSearch search) {
    offer(pages, from, to);
  }

  /**
   * Says that the search used what a model page or a block holds. A query counts each such page
   * once.
   */
  default void consult(long modelPage) {}

  default void offer(PageList pages) {
    offer(pages, 0, pages.size());
  }
}
