package org.pglsi.index.ifx;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Entries;

/** An inner node of any of the trees, while it is built or updated. */
final class Branch implements Node {
  private final List<Node> children;
  private final double[] boxes;

  /** Null in an R-tree. With a cut every child has its place, and so may be an empty leaf. */
  private final @Nullable Cut cut;

  private final Totals totals;

  Branch(List<Node> children, @Nullable Cut cut, int dimensions) {
    this.children = List.copyOf(children);
    this.boxes = Node.boundsOf(children, dimensions);
    this.cut = cut;
    this.totals = Totals.above(children);
  }

  /** The top of a subtree that is not a leaf. */
  static Branch of(Node node) {
    return node instanceof BranchBlock block ? block.unpack() : (Branch) node;
  }

  List<Node> children() {
    return children;
  }

  @Nullable Cut cut() {
    return cut;
  }

  /** Whether a child's box holds the location of an entry. */
  boolean covers(int child, Entries source, int entry) {
    int dimensions = source.dimensions();
    for (int axis = 0, at = 2 * dimensions * child; axis < dimensions; axis++, at++) {
      double value = source.axis(axis)[entry];
      if (value < boxes[at] || value > boxes[at + dimensions]) {
        return false;
      }
    }
    return true;
  }

  /** The child that takes a new entry: by the cut, or the one whose perimeter grows least. */
  int childFor(Entries source, int entry) {
    if (cut != null) {
      return cut.childOf(source, entry);
    }
    int dimensions = source.dimensions();
    int best = 0;
    double leastGrowth = Double.POSITIVE_INFINITY;
    double leastPerimeter = Double.POSITIVE_INFINITY;
    for (int child = 0; child < children.size(); child++) {
      double growth = 0;
      double perimeter = 0;
      for (int axis = 0, at = 2 * dimensions * child; axis < dimensions; axis++, at++) {
        double value = source.axis(axis)[entry];
        growth += Math.max(0, Math.max(boxes[at] - value, value - boxes[at + dimensions]));
        perimeter += boxes[at + dimensions] - boxes[at];
      }
      if (growth < leastGrowth || (growth == leastGrowth && perimeter < leastPerimeter)) {
        best = child;
        leastGrowth = growth;
        leastPerimeter = perimeter;
      }
    }
    return best;
  }

  @Override
  public Totals totals() {
    return totals;
  }

  @Override
  public void includeIn(double[] into, int box) {
    Boxes.includeAll(into, box, boxes, boxes.length / (2 * children.size()));
  }

  @Override
  public void forEachLeaf(Consumer<Leaf> action) {
    children.forEach(child -> child.forEachLeaf(action));
  }
}
