package org.pglsi.index.rsmi;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.pglsi.index.curve.Curve;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.BlockStructure;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageMover;
import org.pglsi.index.store.Words;

/**
 * A trained RSMI, and its root block. Point and approximate queries follow the models, exact ones
 * the boxes. It links to the tree and to the quantiles, and its words are:
 *
 * <pre>
 * 0 for a Hilbert curve or 1 for Z | height | {@link Census} | the quantiles' {@link Growth}
 * </pre>
 */
final class Rsmi extends Block implements BlockStructure {
  private static final int TREE = 0;
  private static final int QUANTILES = 1;
  private static final int HEIGHT_AT = 1;
  private static final int CENSUS_AT = 2;
  private static final int GROWTH_AT = CENSUS_AT + Census.WORDS;

  private final int dimensions;
  private final Settings settings;

  /** EXPLAIN asks on every query. */
  private volatile String description = "";

  Rsmi(Block content, int dimensions, Settings settings) {
    super(content);
    this.dimensions = dimensions;
    this.settings = settings;
  }

  /** {@code growth} is that since the quantiles were sampled. */
  static Rsmi of(Node tree, AxisQuantiles quantiles, Growth growth, Settings settings) {
    Block root = new Block(wordsOf(tree, growth, settings), tree, quantiles);
    return new Rsmi(root, tree.dimensions, settings);
  }

  private static long[] wordsOf(Node tree, Growth growth, Settings settings) {
    Words out = new Words(GROWTH_AT + Growth.WORDS);
    tree.census().addTo(out.add(settings.curve() == Curve.Z ? 1 : 0).add(tree.height()));
    growth.addTo(out);
    return out.finish();
  }

  @Override
  protected Block adopt(int link, Block stored) {
    return link == TREE ? Node.of(stored, dimensions) : new AxisQuantiles(stored);
  }

  @Override
  public Block root() {
    return this;
  }

  Node tree() {
    return (Node) child(TREE);
  }

  AxisQuantiles quantiles() {
    return (AxisQuantiles) child(QUANTILES);
  }

  @Override
  public void window(Window window, PageSink sink) {
    tree().search(window, sink);
  }

  @Override
  public void point(Window point, PageSink sink) {
    Probe probe = new Probe(point.dimensions()).atCorner(point, 0);
    tree().leafOf(probe).find(point, probe, sink);
  }

  @Override
  public void nearest(Frontier frontier) {
    tree().expand(frontier);
  }

  @Override
  public void approximateWindow(Window window, PageSink sink) {
    int highest = (1 << window.dimensions()) - 1;
    long corners =
        settings.curve() == Curve.Z ? 1 | (1L << highest) : -1L >>> (Long.SIZE - 1 - highest);
    tree().scanBetween(window, corners, corners, new Probe(window.dimensions()), sink);
  }

  @Override
  public void approximateNearest(Frontier frontier) {
    NeighbourWindow.start(this, quantiles(), frontier);
  }

  @Override
  public BlockStructure update(Entries deletes, Entries inserts, PageEditor pages) {
    Node updated = TreeUpdate.apply(tree(), deletes, inserts, settings, pages);
    Growth growth = Growth.in(words, GROWTH_AT).plus(inserts.size());
    if (growth.isStale(updated.entries())) {
      AxisQuantiles quantiles =
          AxisQuantiles.of(updated, settings.cdfPieces(), inserts.layout(), pages);
      return of(updated, quantiles, Growth.fresh(updated.entries()), settings);
    }
    Block root = revised(wordsOf(updated, growth, settings)).relink(TREE, updated);
    return new Rsmi(root, dimensions, settings);
  }

  @Override
  public BlockStructure moved(PageMover pages) {
    return of(tree().moved(pages), quantiles(), Growth.in(words, GROWTH_AT), settings);
  }

  @Override
  public void forEachPageList(Consumer<PageList> action) {
    tree().forEachLeaf(leaf -> action.accept(leaf.pages()));
  }

  @Override
  public void sketch(Sketch sketch) {
    Sketch.Part partition = new Sketch.Part("partition", 0);
    Sketch.Part block = new Sketch.Part("block", 1);
    List<Leaf> leaves = new ArrayList<>();
    tree().forEachLeaf(leaves::add);
    for (int number = 0; number < leaves.size(); number++) {
      sketch.addNested(partition, block, number, leaves.get(number).pages().copyBoxes());
    }
  }

  @Override
  public String describe() {
    if (description.isEmpty()) {
      String curve = settings.curve().name().toLowerCase(Locale.ROOT);
      String census = Census.in(words, CENSUS_AT).describe();
      description = curve + " curve, height " + words[HEIGHT_AT] + ", " + census;
    }
    return description;
  }
}
