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
  private final int height;
  private final Growth growth;
  private final int trainedHeight;

  private Branch(
      Router router,
      int[] childOfCell,
      Node[] children,
      double[] boxes,
      Growth growth,
      int trainedHeight) {
    super(boxes, boxes.length / (2 * children.length));
    this.router = router;
    this.childOfCell = childOfCell;
    this.children = children;
    this.boxes = boxes;
    this.entries = entriesOf(children);
    this.height = heightOver(children);
    this.growth = growth;
    this.trainedHeight = trainedHeight;
  }

  /** A sub-model whose router was made for just these children. */
  static Branch of(Router router, int[] childOfCell, Node[] children, int dimensions) {
    double[] boxes = boxesOf(children, dimensions);
    Growth growth = Growth.fresh(entriesOf(children));
    return new Branch(router, childOfCell, children, boxes, growth, heightOver(children));
  }

  /** This sub-model over new versions of its children, which took {@code inserts} entries. */
  Branch with(Node[] updated, int inserts, int dimensions) {
    double[] newBoxes = boxesOf(updated, dimensions);
    return new Branch(router, childOfCell, updated, newBoxes, growth.plus(inserts), trainedHeight);
  }

  private static long entriesOf(Node[] children) {
    return Arrays.stream(children).mapToLong(Node::entries).sum();
  }

  private static int heightOver(Node[] children) {
    return 1 + Arrays.stream(children).mapToInt(Node::height).max().orElseThrow();
  }

  /** Takes the boxes from the children, so a new child always brings its ancestors' boxes along. */
  private static double[] boxesOf(Node[] children, int dimensions) {
    double[] boxes = Boxes.empty(dimensions, children.length);
    for (int child = 0; child < children.length; child++) {
      children[child].includeIn(boxes, child, dimensions);
    }
    return boxes;
  }

  static Branch readContent(ModelInput in, int dimensions) {
    Router router = Router.read(in, dimensions);
    int[] childOfCell = in.readInts();
    if (childOfCell.length != router.cells()
        || Arrays.stream(childOfCell).anyMatch(child -> child < 0 || child >= childOfCell.length)) {
      throw in.damaged("an inner model's cells do not fit its children");
    }
    Growth growth = Growth.read(in);
    int trainedHeight = in.readInt();
    Node[] children = new Node[Arrays.stream(childOfCell).max().orElseThrow() + 1];
    Arrays.setAll(children, child -> Node.read(in, dimensions));
    double[] boxes = boxesOf(children, dimensions);
    return new Branch(router, childOfCell, children, boxes, growth, trainedHeight);
  }

  @Override
  void write(ModelOutput out) {
    out.writeInt(BRANCH);
    router.write(out);
    out.writeInts(childOfCell);
    growth.write(out);
    out.writeInt(trainedHeight);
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

  Growth growth() {
    return growth;
  }

  /** The levels that rebuilds further down have added since this model was trained. */
  int addedLevels() {
    return height - trainedHeight;
  }

  @Override
  int height() {
    return height;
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

  /** The child of each entry of a slice. */
  int[] childrenOf(Slice slice) {
    short[] cells = new short[slice.size()];
    router.cellsOf(slice, cells, 0);
    int[] routes = new int[cells.length];
    Arrays.setAll(routes, entry -> childOfCell[cells[entry]]);
    return routes;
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
