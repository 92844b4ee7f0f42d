package org.pglsi.benchmarks.yardstick;

import java.util.List;
import java.util.function.Consumer;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.spi.IndexKind;
import org.pglsi.index.spi.Option;
import org.pglsi.index.spi.Options;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageWriter;

/**
 * A plain index of the plane as a kind, so that it has the learned kinds' packed pages, reader and
 * filter, and differs from them only in which entries share a page and in the way there. It is
 * built once and answers windows; it takes no updates and cannot be opened again.
 */
public abstract class PagedKind implements IndexKind {
  private static final Option.Whole PAGE_CAPACITY = Option.pageCapacity(100);

  /** Writes the pages, and returns the way to them. */
  abstract Router write(Entries entries, int pageCapacity, PageWriter writer);

  @Override
  public final List<Option> options() {
    return List.of(PAGE_CAPACITY);
  }

  @Override
  public final int maxDimensions() {
    return 2;
  }

  @Override
  public final Structure build(Entries entries, Options options, PageWriter pages) {
    return write(entries, options.get(PAGE_CAPACITY), pages);
  }

  @Override
  public final Structure read(ModelInput in, EntryLayout layout, Options options) {
    throw in.damaged("a yardstick is not stored");
  }

  /** A structure that has only its window query to give. */
  abstract static class Router implements Structure {
    final PageList pages;

    Router(PageList pages) {
      this.pages = pages;
    }

    @Override
    public final void nearest(Frontier frontier) {
      throw new UnsupportedOperationException("a paged yardstick has no kNN query");
    }

    @Override
    public final Structure update(Entries deletes, Entries inserts, PageEditor editor) {
      throw new UnsupportedOperationException("a paged yardstick takes no updates");
    }

    @Override
    public final void forEachPageList(Consumer<PageList> action) {
      action.accept(pages);
    }

    @Override
    public final String describe() {
      return pages.size() + " pages";
    }

    @Override
    public final void sketch(Sketch sketch) {
      // It has learned nothing to draw.
    }

    @Override
    public final void write(ModelOutput out) {
      pages.write(out);
    }
  }
}
