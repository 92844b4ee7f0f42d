package org.pglsi.index.lisa;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.BlockTable;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.Words;

/**
 * LISA with its shard predictor and local models swapped for one binary search over all pages'
 * separators. The mapping function stays, because it decides which entries share a page.
 */
public final class PlainSearch implements BiConsumer<Window, PageSink> {
  /** The link from a {@link ShardLayout} to its table of {@link LocalModels}. */
  private static final int GROUPS = 2;

  private final Grid grid;
  private final PageList pages;

  /** The least mapped value of each page. */
  private final long[] separators;

  private PlainSearch(ShardLayout layout) {
    BlockTable<?> groups = (BlockTable<?>) layout.child(GROUPS);
    List<PageList> lists = new ArrayList<>();
    Words keys = new Words(0);
    for (int model = 0; model < groups.size(); model++) {
      LocalModels group = (LocalModels) groups.get(model);
      int first = 1 + Words.forHalves(group.shards() + 1);
      keys.addRange(group.words(), first, first + group.pages().size());
      lists.add(group.pages());
    }
    grid = layout.grid();
    pages = PageList.concat(lists);
    separators = keys.finish();
  }

  /** For an index without updates, which leave the separator of a shard's first page behind. */
  public static BiConsumer<Window, PageSink> over(Structure built) {
    return new PlainSearch(((LisaStructure) built).layout());
  }

  @Override
  public void accept(Window window, PageSink sink) {
    grid.decompose(window, new PageWalk(sink));
  }

  /** Turns ascending ranges into pages. Two ranges can share a page, which is offered once. */
  private final class PageWalk implements Grid.RangeSink {
    private final PageSink sink;
    private int end;

    PageWalk(PageSink sink) {
      this.sink = sink;
    }

    @Override
    public void accept(long low, long high) {
      int from = Math.max(end, lastPageFrom(low - 1));
      int to = Math.min(pages.size(), lastPageFrom(high) + 1);
      if (from < to) {
        sink.offer(pages, from, to);
        end = to;
      }
    }
  }

  /** The last page whose separator is at most {@code mapped}, or else the first. */
  private int lastPageFrom(long mapped) {
    int page = 0;
    int left = separators.length;
    while (left > 1) {
      int half = left >>> 1;
      page = separators[page + half] <= mapped ? page + half : page;
      left -= half;
    }
    return page;
  }
}
