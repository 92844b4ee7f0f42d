package org.pglsi.index.ifx;

import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;

/** One version of an IF-X tree. */
record IfxStructure(Node root, IfxSettings settings) implements Structure {
  @Override
  public void window(Window window, PageSink sink) {
    root.window(window, sink);
  }

  @Override
  public void nearest(Frontier frontier) {
    root.expand(frontier);
  }

  @Override
  public Structure update(Entries deletes, Entries inserts, PageEditor pages) {
    return new IfxStructure(
        new TreeUpdate(settings, deletes, inserts, pages).applyTo(root), settings);
  }

  @Override
  public void forEachPageList(Consumer<PageList> action) {
    leaves().forEach(leaf -> action.accept(leaf.pages()));
  }

  /** The leaves that hold entries. */
  List<Leaf> leaves() {
    List<Leaf> leaves = new ArrayList<>();
    root.forEachLeaf(
        leaf -> {
          if (leaf.entries() > 0) {
            leaves.add(leaf);
          }
        });
    return leaves;
  }

  @Override
  public void sketch(Sketch sketch) {
    Sketch.Part leaf = new Sketch.Part("leaf", 0);
    Sketch.Part page = new Sketch.Part("page", 1);
    List<Leaf> leaves = leaves();
    for (int number = 0; number < leaves.size(); number++) {
      sketch.addNested(leaf, page, number, leaves.get(number).boxes());
    }
  }

  @Override
  public String describe() {
    IntSummaryStatistics errors = leaves().stream().mapToInt(Leaf::error).summaryStatistics();
    return String.format(
        Locale.ROOT,
        "%s of height %d, %d leaves, %s search, error bound %.1f pages on average and %d at most",
        settings.tree().title(settings.dimensions()),
        root.height(),
        errors.getCount(),
        settings.search().name().toLowerCase(Locale.ROOT),
        errors.getAverage(),
        Math.max(0, errors.getMax()));
  }

  @Override
  public void write(ModelOutput out) {
    root.write(out);
  }
}
