package org.pglsi.index.ifx;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageList;

/**
 * An immutable subtree. Its stored form starts with an int: a leaf's axis, or the complement of a
 * branch's number of children. Boxes of branches and models of leaves follow from the pages' boxes,
 * so they are not stored.
 */
sealed interface Node extends Frontier.Region permits Leaf, Branch {
  /** The boxes of its pages or children. Callers must not change them. */
  double[] boxes();

  long entries();

  /** The most branches on a way down to a leaf. */
  int height();

  /** Offers the pages that can hold an entry of the window. */
  void window(Window window, PageSink sink);

  void offerAll(PageSink sink);

  void forEachLeaf(Consumer<Leaf> action);

  void write(ModelOutput out);

  static Node read(ModelInput in, IfxSettings settings) {
    int tag = in.readInt();
    if (tag >= settings.dimensions()) {
      throw in.damaged("a leaf is sorted on axis " + tag);
    }
    if (tag >= 0) {
      return new Leaf(PageList.read(in), tag, settings);
    }
    Cut cut = settings.tree() == Tree.RTREE ? null : Cut.read(in);
    List<Node> children = new ArrayList<>();
    for (int child = 0; child < ~tag; child++) {
      children.add(read(in, settings));
    }
    return new Branch(children, cut, settings.dimensions());
  }

  /** The bounding box of each node. */
  static double[] boundsOf(List<Node> nodes, int dimensions) {
    double[] boxes = Boxes.empty(dimensions, nodes.size());
    for (int node = 0; node < nodes.size(); node++) {
      Boxes.includeAll(boxes, node, nodes.get(node).boxes(), dimensions);
    }
    return boxes;
  }
}
