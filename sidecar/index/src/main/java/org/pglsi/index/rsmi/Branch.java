package org.pglsi.index.rsmi;

import java.util.Arrays;
import java.util.function.Consumer;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;

/** An inner sub-model. Every entry lies under the child that the router names for its point. */
final class Branch extends Node {
  private final Router router;

  /**
   * A cell that got no entry shares the child of a neighbour on the curve, so none leads nowhere.
   */
  private final int[] childOfCell;

  private final Node[] children;
  private final double[] boxes;
  private final long entries;

  private Branch(
      Router router, int[] childOfCell, Node[] children, double[] boxes, int dimensions) {
    super(boxes, dimensions);
    this.router = router;
    this.childOfCell = childOfCell;
    this.children = children;
    this.boxes = boxes;
    this.entries = Arrays.stream(children).mapToLong(Node::entries).sum();
  }

  /** Takes the boxes from the children, so a new child always brings its ancestors' boxes along. */
  static Branch of(Router router, int[] childOfCell, Node[] children, int dimensions) {
    double[] boxes = Boxes.empty(dimensions, children.length);
    for (int child = 0; child < children.length; child++) {
      children[child].includeIn(boxes, child, dimensions);
    }
    return new Branch(router, childOfCell, children, boxes, dimensions);
  }

  static Branch readContent(ModelInput in, int dimensions) {
    Router router = Router.read(in, dimensions);
    int[] childOfCell = in.readInts();
    if (childOfCell.length != router.cells()
        || Arrays.stream(childOfCell).anyMatch(child -> child < 0 || child >= childOfCell.length)) {
      throw in.damaged("an inner model's cells do not fit its children");
    }
    Node[] children = new Node[Arrays.stream(childOfCell).max().orElseThrow() + 1];
    Arrays.setAll(children, child -> Node.read(in, dimensions));
    return of(router, childOfCell, children, dimensions);
  }

  @Override
  void write(ModelOutput out) {
    out.writeInt(BRANCH);
    router.write(out);
    out.writeInts(childOfCell);
    for (Node child : children) {
      child.write(out);
    }
  }

  Router router() {
    return router;
  }

  Node child(int child) {
    return children[child];
  }

  @Override
  long entries() {
    return entries;
  }

  @Override
  Leaf leafOf(Probe probe) {
    return children[childOf(probe)].leafOf(probe);
  }

  private int childOf(Probe probe) {
    return childOfCell[router.cell(probe)];
  }

  @Override
  void forEachLeaf(Consumer<Leaf> action) {
    for (Node child : children) {
      child.forEachLeaf(action);
    }
  }

  @Override
  void scanBetween(Window window, long starts, long ends, Probe probe, PageSink sink) {
    int first = starts == 0 ? 0 : children.length;
    int last = ends == 0 ? children.length - 1 : -1;
    long startsOfFirst = 0;
    long endsOfLast = 0;
    for (long rest = starts | ends; rest != 0; rest &= rest - 1) {
      long corner = Long.lowestOneBit(rest);
      int child = childOf(probe.atCorner(window, Long.numberOfTrailingZeros(corner)));
      if ((starts & corner) != 0 && child <= first) {
        startsOfFirst = child < first ? corner : startsOfFirst | corner;
        first = child;
      }
      if ((ends & corner) != 0 && child >= last) {
        endsOfLast = child > last ? corner : endsOfLast | corner;
        last = child;
      }
    }
    for (int child = first; child <= last; child++) {
      if (window.relate(boxes, child) != Relation.OUTSIDE) {
        children[child].scanBetween(
            window,
            child == first ? startsOfFirst : 0,
            child == last ? endsOfLast : 0,
            probe,
            sink);
      }
    }
  }

  @Override
  void searchParts(Window window, int from, int to, PageSink sink) {
    for (int child = from; child < to; child++) {
      if (window.relate(boxes, child) != Relation.OUTSIDE) {
        children[child].search(window, sink);
      }
    }
  }

  @Override
  void addParts(Frontier frontier, int from, int to) {
    for (int child = from; child < to; child++) {
      frontier.add(children[child], boxes, child);
    }
  }
}
