package org.pglsi.index.ifx;

import java.util.List;
import java.util.function.Consumer;
import org.pglsi.index.data.Boxes;

/**
 * An immutable subtree, as a build or an update handles it: a block, or a {@link Branch} that is
 * not packed into one yet.
 */
sealed interface Node permits NodeBlock, Branch {
  Totals totals();

  /** Grows box number {@code box} to hold its entries. */
  void includeIn(double[] boxes, int box);

  /** Hands over the leaves that hold entries. */
  void forEachLeaf(Consumer<Leaf> action);

  /** The bounding box of each node. */
  static double[] boundsOf(List<Node> nodes, int dimensions) {
    double[] boxes = Boxes.empty(dimensions, nodes.size());
    for (int node = 0; node < nodes.size(); node++) {
      nodes.get(node).includeIn(boxes, node);
    }
    return boxes;
  }
}
