package org.pglsi.index.lisa;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;

/** The way from a point to its page: mapping function, shard predictor, local model. */
final class ShardLayout {
  private final Grid grid;
  private final ShardPredictor predictor;

  /** A group of local models for each of the predictor's models. */
  private final LocalModels[] groups;

  ShardLayout(Grid grid, ShardPredictor predictor, LocalModels[] groups) {
    this.grid = grid;
    this.predictor = predictor;
    this.groups = groups;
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
        LocalModels group = groups[model];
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
    return new ShardLayout(grid, predictor, update.applyTo(groups));
  }

  void forEachPageList(Consumer<PageList> action) {
    for (LocalModels group : groups) {
      action.accept(group.pages());
    }
  }

  /** The number of pages in each shard. */
  IntStream shardSizes() {
    return Arrays.stream(groups)
        .flatMapToInt(group -> IntStream.range(0, group.shards()).map(group::pagesIn));
  }

  /** The cells, and the shards grouped by the model that predicts them. */
  void sketch(Sketch sketch) {
    grid.sketch(sketch);
    Sketch.Part part = new Sketch.Part("shard", 1);
    for (int model = 0; model < groups.length; model++) {
      LocalModels group = groups[model];
      for (int shard = 0; shard < group.shards(); shard++) {
        sketch.addAround(
            part, model, group.pages().boxes(), group.startOf(shard), group.startOf(shard + 1));
      }
    }
  }

  String describe() {
    return "%d cells (%s), %d shard models, %d shards, %d pages"
        .formatted(
            grid.cells(),
            grid.strategies(),
            predictor.models(),
            shardSizes().count(),
            shardSizes().sum());
  }

  void write(ModelOutput out) {
    grid.write(out);
    predictor.write(out);
    for (LocalModels group : groups) {
      group.write(out);
    }
  }

  static ShardLayout read(ModelInput in, int dimensions, LisaSettings settings) {
    Grid grid = Grid.read(in, dimensions, settings.byArea());
    ShardPredictor predictor = ShardPredictor.read(in, settings.shardEntries());
    LocalModels[] groups = new LocalModels[predictor.models()];
    for (int model = 0; model < groups.length; model++) {
      groups[model] = LocalModels.read(in);
    }
    return new ShardLayout(grid, predictor, groups);
  }
}
