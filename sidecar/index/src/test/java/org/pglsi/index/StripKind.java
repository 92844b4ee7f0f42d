package org.pglsi.index;

import java.util.List;
import java.util.function.Consumer;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.EntrySet;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.spi.IndexKind;
import org.pglsi.index.spi.Option;
import org.pglsi.index.spi.Options;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageDraft;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageWriter;

/** An index with no model, so that a fault in the shared code shows apart from any kind's. */
public final class StripKind implements IndexKind {
  private static final Option.Whole CAPACITY = Option.pageCapacity(64);

  @Override
  public String name() {
    return "strips";
  }

  @Override
  public List<Option> options() {
    return List.of(CAPACITY);
  }

  @Override
  public Structure build(Entries entries, Options options, PageWriter pages) {
    int size = entries.size();
    int strip = 32 * options.get(CAPACITY);
    int[] order = KeySort.identity(size);
    KeySort.sortBy(entries.axis(0), order, 0, size);
    for (int from = 0; from < size; from += strip) {
      KeySort.sortBy(entries.axis(1), order, from, Math.min(size, from + strip));
    }
    return new Strips(
        pages.write(entries, order, 0, size, options.get(CAPACITY)), options.get(CAPACITY));
  }

  @Override
  public Structure read(ModelInput in, EntryLayout layout, Options options) {
    return new Strips(PageList.read(in), options.get(CAPACITY));
  }

  private record Strips(PageList pages, int capacity) implements Structure {
    @Override
    public void window(Window window, PageSink sink) {
      sink.offer(pages);
    }

    @Override
    public void nearest(Frontier frontier) {
      frontier.offer(pages);
    }

    @Override
    public Structure update(Entries deletes, Entries inserts, PageEditor editor) {
      PageDraft draft = editor.edit(pages);
      draft.remove(0, draft.size(), EntrySet.of(deletes));
      draft.mergeShrunken(capacity);
      draft.append(inserts, KeySort.identity(inserts.size()), 0, inserts.size(), capacity);
      return new Strips(draft.finish(), capacity);
    }

    @Override
    public void forEachPageList(Consumer<PageList> action) {
      action.accept(pages);
    }

    @Override
    public void sketch(Sketch sketch) {
      sketch.addNested(new Sketch.Part("all", 0), new Sketch.Part("strip", 1), 0, pages.boxes());
    }

    @Override
    public String describe() {
      return pages.size() + " pages";
    }

    @Override
    public void write(ModelOutput out) {
      pages.write(out);
    }
  }
}
