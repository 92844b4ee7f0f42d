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
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;

/** A trained RSMI. Point and approximate queries follow the models, exact ones the boxes. */
final class Rsmi implements Structure {
  private final Node root;
  private final AxisQuantiles quantiles;
  private final Settings settings;

  /** EXPLAIN asks on every query, and the answer takes a walk over the whole tree. */
  private volatile String description = "";

  Rsmi(Node root, AxisQuantiles quantiles, Settings settings) {
    this.root = root;
    this.quantiles = quantiles;
    this.settings = settings;
  }

  Node root() {
    return root;
  }

  AxisQuantiles quantiles() {
    return quantiles;
  }

  @Override
  public void window(Window window, PageSink sink) {
    root.search(window, sink);
  }

  @Override
  public void point(Window point, PageSink sink) {
    Probe probe = new Probe(point.dimensions()).atCorner(point, 0);
    root.leafOf(probe).find(point, probe, sink);
  }

  @Override
  public void nearest(Frontier frontier) {
    root.expand(frontier);
  }

  @Override
  public void approximateWindow(Window window, PageSink sink) {
    int highest = (1 << window.dimensions()) - 1;
    long corners =
        settings.curve() == Curve.Z ? 1 | (1L << highest) : -1L >>> (Long.SIZE - 1 - highest);
    root.scanBetween(window, corners, corners, new Probe(window.dimensions()), sink);
  }

  @Override
  public void approximateNearest(Frontier frontier) {
    NeighbourWindow.start(this, quantiles, frontier);
  }

  @Override
  public Structure update(Entries deletes, Entries inserts, PageEditor pages) {
    Node updated = TreeUpdate.apply(root, deletes, inserts, settings, pages);
    return new Rsmi(updated, quantiles.after(updated, inserts, pages), settings);
  }

  @Override
  public void forEachPageList(Consumer<PageList> action) {
    root.forEachLeaf(leaf -> action.accept(leaf.pages()));
  }

  @Override
  public void sketch(Sketch sketch) {
    Sketch.Part partition = new Sketch.Part("partition", 0);
    Sketch.Part block = new Sketch.Part("block", 1);
    List<Leaf> leaves = new ArrayList<>();
    root.forEachLeaf(leaves::add);
    for (int number = 0; number < leaves.size(); number++) {
      sketch.addNested(partition, block, number, leaves.get(number).pages().boxes());
    }
  }

  @Override
  public String describe() {
    if (description.isEmpty()) {
      description = settings.curve().name().toLowerCase(Locale.ROOT) + " curve, " + Census.of(root);
    }
    return description;
  }

  @Override
  public void write(ModelOutput out) {
    root.write(out);
    quantiles.write(out);
  }
}
