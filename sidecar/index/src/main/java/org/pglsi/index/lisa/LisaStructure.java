package org.pglsi.index.lisa;

import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.GrowingWindow;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.BlockStructure;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageMover;

/**
 * A trained LISA index, and its root block. The words are what {@link #describe} says: the cells, a
 * bit for each axis under the original strategy, the shard models, shards, lattice nodes and pages.
 */
final class LisaStructure extends Block implements BlockStructure {
  private static final int LAYOUT = 0;
  private static final int LATTICE = 1;
  private static final int PAGES_AT = 5;

  private final int dimensions;
  private final int pageCapacity;

  LisaStructure(Block content, int dimensions, int pageCapacity) {
    super(content);
    this.dimensions = dimensions;
    this.pageCapacity = pageCapacity;
  }

  static LisaStructure of(ShardLayout layout, RadiusLattice lattice, int pageCapacity) {
    long[] words = {
      layout.grid().cells(),
      layout.grid().sharedAxes(),
      layout.predictor().models(),
      layout.shardSizes().count(),
      lattice.nodes(),
      layout.pages()
    };
    return new LisaStructure(new Block(words, layout, lattice), lattice.links(), pageCapacity);
  }

  @Override
  protected Block adopt(int link, Block stored) {
    return link == LAYOUT ? new ShardLayout(stored, dimensions) : new RadiusLattice(stored);
  }

  @Override
  public Block root() {
    return this;
  }

  ShardLayout layout() {
    return (ShardLayout) child(LAYOUT);
  }

  RadiusLattice lattice() {
    return (RadiusLattice) child(LATTICE);
  }

  @Override
  public void window(Window window, PageSink sink) {
    layout().window(window, sink);
  }

  /** Algorithm 3. */
  @Override
  public void nearest(Frontier frontier) {
    double radius = lattice().radius(frontier.origin(), frontier.wanted());
    GrowingWindow.start(frontier, radius, layout()::window);
  }

  @Override
  public BlockStructure update(Entries deletes, Entries inserts, PageEditor pages) {
    ShardLayout updated = layout().update(deletes, inserts, pageCapacity, pages);
    long[] totals = words.clone();
    totals[PAGES_AT] = updated.pages();
    return new LisaStructure(revised(totals).relink(LAYOUT, updated), dimensions, pageCapacity);
  }

  @Override
  public BlockStructure moved(PageMover pages) {
    return of(layout().moved(pages), lattice(), pageCapacity);
  }

  @Override
  public void forEachPageList(Consumer<PageList> action) {
    layout().forEachPageList(action);
  }

  @Override
  public void sketch(Sketch sketch) {
    layout().sketch(sketch);
  }

  @Override
  public String describe() {
    // On the first axis the two strategies are the same.
    String strategies =
        IntStream.range(1, dimensions)
            .mapToObj(axis -> ((words[1] >> axis) & 1) != 0 ? "original" : "modified")
            .collect(Collectors.joining(", "));
    return "%d cells (%s), %d shard models, %d shards, %d pages, %d lattice nodes"
        .formatted(words[0], strategies, words[2], words[3], words[PAGES_AT], words[4]);
  }
}
