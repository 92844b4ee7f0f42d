package org.pglsi.index.ifx;

import java.util.function.BiConsumer;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.PageList;

/**
 * IF-X's own tree and leaves, with the line and the local search swapped for bisection over a
 * leaf's pages and then over the page's records.
 */
public final class PlainSearch {
  private PlainSearch() {}

  /** Routes windows to the pages of a built IF-X structure. */
  public static BiConsumer<Window, PageSink> over(Structure built) {
    NodeBlock root = ((IfxStructure) built).root();
    return (window, sink) -> root.descend(window, sink, PlainSearch::bisect);
  }

  private static void bisect(Leaf leaf, Window window, PageSink sink) {
    PageList pages = leaf.pages();
    int axis = leaf.axis();
    int from = 0;
    for (int past = pages.size(); from < past; ) {
      int middle = (from + past) >>> 1;
      if (pages.high(middle, axis) < window.low(axis)) {
        from = middle + 1;
      } else {
        past = middle;
      }
    }
    int to = from;
    while (to < pages.size() && pages.low(to, axis) <= window.high(axis)) {
      to++;
    }
    // Given no search of the kind's, the reader bisects a sorted page.
    sink.offer(pages, from, to);
  }
}
