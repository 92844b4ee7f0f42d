package org.pglsi.index.ifx;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.Words;

/**
 * Some levels of inner nodes, and a node for each link below them. Nodes are numbered level by
 * level from 0, so siblings follow each other. The words are:
 *
 * <ul>
 *   <li>{@link #BRANCHES}, the {@link Totals} and the number of nodes;
 *   <li>four shorts for each node, from the low end: its children, or 0 for a link; the number of
 *       its first child or of its link; the axis of its first plane; the word of that plane, or 0
 *       if it has none;
 *   <li>the planes;
 *   <li>each node's bounding box. A window uses these only in an R-tree.
 * </ul>
 *
 * <p>The link to an empty leaf is empty.
 */
final class BranchBlock extends NodeBlock {
  private static final int TOTALS_AT = 1;
  private static final int COUNT_AT = TOTALS_AT + Totals.WORDS;
  private static final int NODES_AT = COUNT_AT + 1;

  private final int dimensions;
  private final int boxesAt;
  private final Frontier.Region besideApproach = this::addBesideApproach;

  BranchBlock(Block content, int dimensions) {
    super(content);
    this.dimensions = dimensions;
    this.boxesAt = words.length - 2 * dimensions * (int) words[COUNT_AT];
  }

  /**
   * Branches share a block with those whose heights are in the same band. Bands start at the
   * leaves, so that in a balanced tree only the root's block is short of levels.
   */
  static BranchBlock pack(Branch top, IfxSettings settings) {
    int levels = settings.levelsPerBlock();
    int below = (top.totals().height() - 1) / levels * levels;
    List<Node> nodes = new ArrayList<>(List.of(top));
    for (int node = 0; node < nodes.size(); node++) {
      if (nodes.get(node) instanceof Branch branch && branch.totals().height() > below) {
        nodes.addAll(branch.children());
      }
    }
    Words out = new Words(NODES_AT + nodes.size() * (2 + 2 * settings.dimensions())).add(BRANCHES);
    top.totals().addTo(out);
    out.add(nodes.size());
    Words planes = new Words(nodes.size());
    List<@Nullable Block> links = new ArrayList<>();
    int nextChild = 1;
    for (Node node : nodes) {
      if (node instanceof Branch branch && branch.totals().height() > below) {
        Cut cut = branch.cut();
        int children = branch.children().size();
        if (cut == null) {
          out.add(descriptor(children, nextChild, 0, 0));
        } else {
          int planesAt = NODES_AT + nodes.size() + planes.size();
          out.add(descriptor(children, nextChild, cut.firstAxis(), planesAt));
          cut.addPlanesTo(planes);
        }
        nextChild += children;
      } else {
        out.add(descriptor(0, links.size(), 0, 0));
        links.add(node.totals().entries() == 0 ? null : NodeBlock.pack(node, settings));
      }
    }
    out.addAll(planes.finish()).addReals(Node.boundsOf(nodes, settings.dimensions()));
    return new BranchBlock(
        new Block(out.finish(), links.toArray(new Block[0])), settings.dimensions());
  }

  private static long descriptor(long children, long first, long axis, long planesAt) {
    return children | (first << 16) | (axis << 32) | (planesAt << 48);
  }

  private int children(int node) {
    return (char) words[NODES_AT + node];
  }

  private int first(int node) {
    return (char) (words[NODES_AT + node] >>> 16);
  }

  private int firstAxis(int node) {
    return (char) (words[NODES_AT + node] >>> 32);
  }

  private int planesAt(int node) {
    return (int) (words[NODES_AT + node] >>> 48);
  }

  /** Of a node that has some. */
  private int planes(int node) {
    return Integer.numberOfTrailingZeros(children(node));
  }

  private int boxAt(int node) {
    return boxesAt + 2 * dimensions * node;
  }

  private boolean isEmptyLeaf(int node) {
    return children(node) == 0 && !hasChild(first(node));
  }

  private NodeBlock linked(int node) {
    return (NodeBlock) child(first(node));
  }

  @Override
  protected Block adopt(int link, Block stored) {
    return NodeBlock.of(stored, dimensions);
  }

  /** Its inner nodes as objects. That reads the blocks that it links to. */
  Branch unpack() {
    return (Branch) unpack(0);
  }

  private Node unpack(int node) {
    if (children(node) == 0) {
      return isEmptyLeaf(node) ? Leaf.empty(dimensions) : linked(node);
    }
    List<Node> children = new ArrayList<>(children(node));
    for (int child = 0; child < children(node); child++) {
      children.add(unpack(first(node) + child));
    }
    Cut cut =
        planesAt(node) == 0
            ? null
            : new Cut(firstAxis(node), Boxes.load(words, planesAt(node), new double[planes(node)]));
    return new Branch(children, cut, dimensions);
  }

  @Override
  public Totals totals() {
    return Totals.in(words, TOTALS_AT);
  }

  @Override
  public void includeIn(double[] boxes, int box) {
    Boxes.includeAll(
        boxes, box, Boxes.load(words, boxAt(0), new double[2 * dimensions]), dimensions);
  }

  @Override
  public void forEachLeaf(Consumer<Leaf> action) {
    forEachLeaf(0, action);
  }

  private void forEachLeaf(int node, Consumer<Leaf> action) {
    if (children(node) == 0 && !isEmptyLeaf(node)) {
      linked(node).forEachLeaf(action);
    }
    for (int child = 0; child < children(node); child++) {
      forEachLeaf(first(node) + child, action);
    }
  }

  @Override
  void descend(Window window, PageSink sink, LeafSearch inLeaf) {
    descend(0, window, sink, inLeaf);
  }

  /** Entries on a plane may be on either side, so a window that touches one takes both. */
  private void descend(int top, Window window, PageSink sink, LeafSearch inLeaf) {
    int node = top;
    while (planesAt(node) != 0) {
      int onlyAbove = 0;
      int above = 0;
      for (int i = 0; i < planes(node); i++) {
        double plane = real(planesAt(node) + i);
        onlyAbove |= (window.low(firstAxis(node) + i) > plane ? 1 : 0) << i;
        above |= (window.high(firstAxis(node) + i) >= plane ? 1 : 0) << i;
      }
      // The last child that the window reaches is left to the loop.
      for (int child = onlyAbove; child < above; child++) {
        if ((child & onlyAbove) == onlyAbove && (child | above) == above) {
          descend(first(node) + child, window, sink, inLeaf);
        }
      }
      node = first(node) + above;
    }
    for (int child = first(node), end = child + children(node); child < end; child++) {
      if (window.relate(words, boxAt(child)) != Relation.OUTSIDE) {
        descend(child, window, sink, inLeaf);
      }
    }
    if (children(node) == 0 && !isEmptyLeaf(node)) {
      linked(node).descend(window, sink, inLeaf);
    }
  }

  /**
   * Goes straight to the origin's leaf. The subtrees beside that way wait as one region, since most
   * searches end before they need any.
   */
  @Override
  void approach(Frontier frontier) {
    double[] origin = frontier.origin();
    double gap = Double.POSITIVE_INFINITY;
    int node = 0;
    while (children(node) > 0) {
      int home = homeChild(node, origin);
      gap = Math.min(gap, gapToOthers(node, home, origin));
      node = home;
    }
    frontier.add(besideApproach, gap);
    if (!isEmptyLeaf(node)) {
      linked(node).approach(frontier);
    }
  }

  private void addBesideApproach(Frontier frontier) {
    for (int node = 0; children(node) > 0; ) {
      int home = homeChild(node, frontier.origin());
      addChildren(node, home, frontier);
      node = home;
    }
  }

  /** The child on the origin's side of the planes, or else one with the nearest box. */
  private int homeChild(int node, double[] origin) {
    int home = first(node);
    if (planesAt(node) != 0) {
      for (int i = 0; i < planes(node); i++) {
        home += (origin[firstAxis(node) + i] >= real(planesAt(node) + i) ? 1 : 0) << i;
      }
      return home;
    }
    double least = Double.POSITIVE_INFINITY;
    for (int child = home, end = home + children(node); child < end && least > 0; child++) {
      double gap = gapToBox(child, origin);
      if (gap < least) {
        least = gap;
        home = child;
      }
    }
    return home;
  }

  /** No entry of a child other than {@code home} is nearer than this. */
  private double gapToOthers(int node, int home, double[] origin) {
    double least = Double.POSITIVE_INFINITY;
    if (planesAt(node) != 0) {
      for (int i = 0; i < planes(node); i++) {
        least = Math.min(least, Math.abs(origin[firstAxis(node) + i] - real(planesAt(node) + i)));
      }
      return least;
    }
    for (int child = first(node), end = child + children(node); child < end; child++) {
      least = child == home ? least : Math.min(least, gapToBox(child, origin));
    }
    return least;
  }

  /** How far the origin is outside a node's box, on the axis where that is most. */
  private double gapToBox(int node, double[] origin) {
    double gap = 0;
    for (int axis = 0, at = boxAt(node); axis < dimensions; axis++, at++) {
      gap = Math.max(gap, Math.max(real(at) - origin[axis], origin[axis] - real(at + dimensions)));
    }
    return gap;
  }

  @Override
  public void expand(Frontier frontier) {
    addChildren(0, 0, frontier);
  }

  /** Adds a node's children by their boxes, but for node number {@code except}. */
  private void addChildren(int node, int except, Frontier frontier) {
    for (int child = first(node), end = child + children(node); child < end; child++) {
      if (child != except && !isEmptyLeaf(child)) {
        frontier.add(regionOf(child), words, boxAt(child));
      }
    }
  }

  /** A link is followed only if the search gets that far. */
  private Frontier.Region regionOf(int node) {
    return frontier -> {
      if (children(node) == 0) {
        linked(node).expand(frontier);
      } else {
        addChildren(node, node, frontier);
      }
    };
  }
}
