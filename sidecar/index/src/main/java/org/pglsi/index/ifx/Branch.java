package org.pglsi.index.ifx;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.ModelOutput;

/** An inner node of any of the trees. Queries go by its children's boxes, which are tight. */
final class Branch implements Node {
  /** Up to this many children, putting some off costs a nearest-first search more than it saves. */
  private static final int FEW_CHILDREN = 4;

  private final Node[] children;
  private final double[] boxes;

  /** Null in an R-tree. With a cut every child has its place, and so may be an empty leaf. */
  private final @Nullable Cut cut;

  private final long entries;
  private final int height;
  private final Frontier.Region farChildren = this::addFarChildren;

  Branch(List<Node> children, @Nullable Cut cut, int dimensions) {
    this.children = children.toArray(new Node[0]);
    this.boxes = Node.boundsOf(children, dimensions);
    this.cut = cut;
    long total = 0;
    int tallest = 0;
    for (Node child : children) {
      total += child.entries();
      tallest = Math.max(tallest, child.height());
    }
    this.entries = total;
    this.height = tallest + 1;
  }

  List<Node> children() {
    return List.of(children);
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
    for (int child = 0; child < children.length; child++) {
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
  public double[] boxes() {
    return boxes;
  }

  @Override
  public long entries() {
    return entries;
  }

  @Override
  public int height() {
    return height;
  }

  @Override
  public void window(Window window, PageSink sink) {
    for (int child = 0; child < children.length; child++) {
      Relation relation = window.relate(boxes, child);
      if (relation == Relation.CROSSING) {
        children[child].window(window, sink);
      } else if (relation == Relation.INSIDE) {
        children[child].offerAll(sink);
      }
    }
  }

  @Override
  public void offerAll(PageSink sink) {
    for (Node child : children) {
      child.offerAll(sink);
    }
  }

  /**
   * Descends at once into the first child that holds the origin, which the frontier would hand back
   * next. Many far children wait as one region, since most searches end before they need any.
   */
  @Override
  public void expand(Frontier frontier) {
    double[] origin = frontier.origin();
    boolean few = children.length <= FEW_CHILDREN;
    int home = -1;
    double leastGap = Double.POSITIVE_INFINITY;
    for (int child = 0; child < children.length; child++) {
      double gap = gap(origin, child);
      if (gap <= 0 && home < 0) {
        home = child;
      } else if (gap <= 0 || few) {
        frontier.add(children[child], boxes, child);
      } else if (gap < leastGap) {
        leastGap = gap;
      }
    }
    if (!few) {
      frontier.add(farChildren, leastGap);
    }
    if (home >= 0) {
      children[home].expand(frontier);
    }
  }

  private void addFarChildren(Frontier frontier) {
    double[] origin = frontier.origin();
    for (int child = 0; child < children.length; child++) {
      if (gap(origin, child) > 0) {
        frontier.add(children[child], boxes, child);
      }
    }
  }

  /** How far the origin is outside a child's box, on the axis where that is most. */
  private double gap(double[] origin, int child) {
    int dimensions = origin.length;
    int at = 2 * dimensions * child;
    if (dimensions == 2) {
      return Math.max(
          Math.max(boxes[at] - origin[0], origin[0] - boxes[at + 2]),
          Math.max(boxes[at + 1] - origin[1], origin[1] - boxes[at + 3]));
    }
    double gap = 0;
    for (int axis = 0; axis < dimensions; axis++, at++) {
      gap =
          Math.max(gap, Math.max(boxes[at] - origin[axis], origin[axis] - boxes[at + dimensions]));
    }
    return gap;
  }

  @Override
  public void forEachLeaf(Consumer<Leaf> action) {
    for (Node child : children) {
      child.forEachLeaf(action);
    }
  }

  @Override
  public void write(ModelOutput out) {
    out.writeInt(~children.length);
    if (cut != null) {
      cut.write(out);
    }
    for (Node child : children) {
      child.write(out);
    }
  }
}
