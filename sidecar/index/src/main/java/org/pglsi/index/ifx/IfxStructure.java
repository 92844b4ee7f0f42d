package org.pglsi.index.ifx;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.BlockStructure;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageMover;
import org.pglsi.index.store.PageOrder;

/** One version of an IF-X tree. */
record IfxStructure(NodeBlock root, IfxSettings settings) implements BlockStructure {
  static IfxStructure of(Node top, IfxSettings settings) {
    return new IfxStructure(NodeBlock.pack(top, settings), settings);
  }

  @Override
  public void window(Window window, PageSink sink) {
    root.descend(window, sink, Leaf::window);
  }

  @Override
  public void nearest(Frontier frontier) {
    root.approach(frontier);
  }

  @Override
  public BlockStructure update(Entries deletes, Entries inserts, PageEditor pages) {
    return of(new TreeUpdate(settings, deletes, inserts, pages).applyTo(root), settings);
  }

  @Override
  public BlockStructure moved(PageMover pages) {
    return of(moved(root, pages), settings);
  }

  private Node moved(Node node, PageMover mover) {
    if (node.totals().entries() == 0) {
      return Leaf.empty(settings.dimensions());
    }
    if (node instanceof Leaf leaf) {
      PageList old = leaf.pages();
      return Leaf.measured(
          mover.move(old, PageOrder.along(leaf.axis())),
          leaf.axis(),
          page -> mover.read(old.slice(page, page + 1)),
          settings);
    }
    Branch branch = Branch.of(node);
    List<Node> children = branch.children().stream().map(child -> moved(child, mover)).toList();
    return new Branch(children, branch.cut(), settings.dimensions());
  }

  @Override
  public void forEachPageList(Consumer<PageList> action) {
    root.forEachLeaf(leaf -> action.accept(leaf.pages()));
  }

  /** The leaves that hold entries. */
  List<Leaf> leaves() {
    List<Leaf> leaves = new ArrayList<>();
    root.forEachLeaf(leaves::add);
    return leaves;
  }

  @Override
  public void sketch(Sketch sketch) {
    Sketch.Part leaf = new Sketch.Part("leaf", 0);
    Sketch.Part page = new Sketch.Part("page", 1);
    List<Leaf> leaves = leaves();
    for (int number = 0; number < leaves.size(); number++) {
      sketch.addNested(leaf, page, number, leaves.get(number).pages().copyBoxes());
    }
  }

  @Override
  public String describe() {
    Totals totals = root.totals();
    return String.format(
        Locale.ROOT,
        "%s of height %d, %d leaves, %s search, error bound %.1f records on average and %d at most",
        settings.tree().title(settings.dimensions()),
        totals.height(),
        totals.leaves(),
        settings.search().name().toLowerCase(Locale.ROOT),
        (double) totals.errorSum() / (double) Math.max(1, totals.leaves()),
        totals.largestError());
  }
}
