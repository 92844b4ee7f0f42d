package org.pglsi.index.lisa;

import java.util.List;
import java.util.SortedMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.BlockTable;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageMover;

/**
 * The way from a point to its page: mapping function, shard predictor, local model. The one word is
 * the number of pages. The children are the grid, the predictor, and a table with a group of local
 * models for each of the predictor's models.
 */
final class ShardLayout extends Block {
  private static final int GRID = 0;
  private static final int PREDICTOR = 1;
  private static final int GROUPS = 2;

  private final int dimensions;
  private final Grid grid;
  private final ShardPredictor predictor;
  private final BlockTable<LocalModels> groups;

  @SuppressWarnings("unchecked")
  ShardLayout(Block content, int dimensions) {
    super(content);
    this.dimensions = dimensions;
    this.grid = (Grid) child(GRID);
    this.predictor = (ShardPredictor) child(PREDICTOR);
    this.groups = (BlockTable<LocalModels>) child(GROUPS);
  }

  static ShardLayout of(Grid grid, ShardPredictor predictor, List<LocalModels> groups) {
    int dimensions = grid.links();
    long[] words = {groups.stream().mapToLong(group -> group.pages().size()).sum()};
    Block table = BlockTable.of(groups, asGroup(dimensions));
    return new ShardLayout(new Block(words, grid, predictor, table), dimensions);
  }

  private static Function<Block, LocalModels> asGroup(int dimensions) {
    return stored -> new LocalModels(stored, dimensions);
  }

  @Override
  protected Block adopt(int link, Block stored) {
    return switch (link) {
      case GRID -> new Grid(stored);
      case PREDICTOR -> new ShardPredictor(stored);
      default -> new BlockTable<>(stored, asGroup(dimensions));
    };
  }

  Grid grid() {
    return grid;
  }

  ShardPredictor predictor() {
    return predictor;
  }

  long pages() {
    return words[0];
  }

  /** Algorithm 2. */
  void window(Window window, PageSink sink) {
    grid.decompose(window, new PageWalk(sink));
  }

  /** Turns ascending ranges into pages. Two ranges can share a page, which is offered once. */
  private final class PageWalk implements Grid.RangeSink {
    private final PageSink sink;
    private int lastModel = -1;
    private int lastEnd;

    PageWalk(PageSink sink) {
      this.sink = sink;
    }

    @Override
    public void accept(long low, long high) {
      int first = predictor.model(low);
      int last = predictor.modelFrom(first, high);
      for (int model = first; model <= last; model++) {
        LocalModels group = groups.get(model);
        PageList pages = group.pages();
        int from = model == first ? group.firstPage(predictor.shard(model, low), low) : 0;
        int to = model == last ? group.endPage(predictor.shard(model, high), high) : pages.size();
        if (model == lastModel) {
          from = Math.max(from, lastEnd);
        }
        if (from < to) {
          sink.offer(pages, from, to);
          lastModel = model;
          lastEnd = to;
        }
      }
    }
  }

  /** Algorithms 4 and 5, for pages of {@code capacity}. */
  ShardLayout update(Entries deletes, Entries inserts, int capacity, PageEditor pages) {
    ShardUpdate update = new ShardUpdate(grid, predictor, capacity, deletes, inserts, pages);
    SortedMap<Integer, LocalModels> changed = update.applyTo(groups);
    long[] total = {pages()};
    changed.forEach(
        (model, group) -> total[0] += group.pages().size() - groups.get(model).pages().size());
    return new ShardLayout(revised(total).relink(GROUPS, groups.with(changed)), dimensions);
  }

  ShardLayout moved(PageMover pages) {
    return of(
        grid, predictor, groups().map(group -> group.moved(pages, grid.pageOrder())).toList());
  }

  private Stream<LocalModels> groups() {
    return IntStream.range(0, groups.size()).mapToObj(groups::get);
  }

  void forEachPageList(Consumer<PageList> action) {
    groups().forEach(group -> action.accept(group.pages()));
  }

  /** The number of pages in each shard. */
  IntStream shardSizes() {
    return groups().flatMapToInt(group -> IntStream.range(0, group.shards()).map(group::pagesIn));
  }

  /** The cells, and the shards grouped by the model that predicts them. */
  void sketch(Sketch sketch) {
    grid.sketch(sketch);
    Sketch.Part part = new Sketch.Part("shard", 1);
    for (int model = 0; model < groups.size(); model++) {
      LocalModels group = groups.get(model);
      double[] boxes = group.pages().copyBoxes();
      for (int shard = 0; shard < group.shards(); shard++) {
        sketch.addAround(part, model, boxes, group.startOf(shard), group.startOf(shard + 1));
      }
    }
  }
}
