package org.pglsi.benchmarks.papers;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.pglsi.benchmarks.harness.LearnedIndex;
import org.pglsi.benchmarks.yardstick.Box;
import org.pglsi.benchmarks.yardstick.Contender;
import org.pglsi.benchmarks.yardstick.Hits;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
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
 * A kind whose one index answers windows in two ways: by its model, or by a plain search in the
 * model's place. Both ways read the same pages, and pay the same for this wrapper. One thread uses
 * it, on one index.
 */
final class TwoWays implements IndexKind {
  private final IndexKind kind;
  private final Function<Structure, BiConsumer<Window, PageSink>> plainSearch;
  private boolean plain;

  TwoWays(IndexKind kind, Function<Structure, BiConsumer<Window, PageSink>> plainSearch) {
    this.kind = kind;
    this.plainSearch = plainSearch;
  }

  /** The index of this kind, as a contender that takes one of the two ways. */
  Contender way(LearnedIndex index, boolean byPlainSearch) {
    return new Contender() {
      @Override
      public void window(Box box, Hits out) {
        plain = byPlainSearch;
        index.window(box, out);
      }

      @Override
      public long pagesRead() {
        return index.pagesRead();
      }

      @Override
      public String toString() {
        return kind.title() + (byPlainSearch ? " by plain search" : "");
      }
    };
  }

  @Override
  public String name() {
    return kind.name();
  }

  @Override
  public List<Option> options() {
    return kind.options();
  }

  @Override
  public Structure build(Entries entries, Options options, PageWriter pages) {
    return new Switch(kind.build(entries, options, pages));
  }

  @Override
  public Structure read(ModelInput in, EntryLayout layout, Options options) {
    return new Switch(kind.read(in, layout, options));
  }

  private final class Switch implements Structure {
    private final Structure model;
    private final BiConsumer<Window, PageSink> search;

    Switch(Structure model) {
      this.model = model;
      this.search = plainSearch.apply(model);
    }

    @Override
    public void window(Window window, PageSink sink) {
      if (plain) {
        search.accept(window, sink);
      } else {
        model.window(window, sink);
      }
    }

    @Override
    public void point(Window point, PageSink sink) {
      if (plain) {
        search.accept(point, sink);
      } else {
        model.point(point, sink);
      }
    }

    @Override
    public void nearest(Frontier frontier) {
      model.nearest(frontier);
    }

    @Override
    public Structure update(Entries deletes, Entries inserts, PageEditor pages) {
      throw new UnsupportedOperationException("a plain search serves a fresh index only");
    }

    @Override
    public void forEachPageList(Consumer<PageList> action) {
      model.forEachPageList(action);
    }

    @Override
    public long[] modelPages() {
      return model.modelPages();
    }

    @Override
    public String describe() {
      return model.describe();
    }

    @Override
    public void sketch(Sketch sketch) {
      model.sketch(sketch);
    }

    @Override
    public void write(ModelOutput out) {
      model.write(out);
    }
  }
}
