package org.pglsi.index.spi;

import java.util.function.Consumer;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;

/**
 * A trained index: it says which pages a query needs, and shared code reads them. It is immutable,
 * and many threads use it at once. Windows and origins are finite; windows are not empty, and are
 * cut to the bounds of the data.
 */
public interface Structure {
  /** Offers every page that can hold an entry of the window, each once. */
  void window(Window window, PageSink sink);

  /** As {@link #window}, for a window that is one point. */
  default void point(Window point, PageSink sink) {
    window(point, sink);
  }

  /** Seeds a nearest-first search, so that expanding the frontier reaches every page once. */
  void nearest(Frontier frontier);

  /** The paper's approximate window query, where it has one: pages may be left out. */
  default void approximateWindow(Window window, PageSink sink) {
    window(window, sink);
  }

  /** The paper's approximate nearest-neighbour query, where it has one. */
  default void approximateNearest(Frontier frontier) {
    nearest(frontier);
  }

  /**
   * Returns the structure after the deletes and then the inserts, and leaves this one and its pages
   * as they are. All entries are finite, and may lie outside the bounds that it was trained on. A
   * delete names its entry by location and row id, and is ignored if there is none.
   */
  Structure update(Entries deletes, Entries inserts, PageEditor pages);

  /** Hands over all pages of entries, each once. */
  void forEachPageList(Consumer<PageList> action);

  /** All that it keeps of the pages from {@code PageWriter.writeModel}, each once. */
  default long[] modelPages() {
    return new long[0];
  }

  /** One line on the trained models, for EXPLAIN. */
  String describe();

  /** Draws what the models learned. It reads no page. */
  void sketch(Sketch sketch);

  void write(ModelOutput out);
}
