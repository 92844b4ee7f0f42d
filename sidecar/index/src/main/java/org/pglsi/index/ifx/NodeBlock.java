package org.pglsi.index.ifx;

import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.Block;

/** A subtree as it is stored and searched. The first word says which subclass it is. */
abstract sealed class NodeBlock extends Block implements Node, Frontier.Region
    permits Leaf, BranchBlock {
  static final long LEAF = 0;
  static final long BRANCHES = 1;

  /** What a window does in a leaf that it reaches. */
  @FunctionalInterface
  interface LeafSearch {
    void search(Leaf leaf, Window window, PageSink sink);
  }

  NodeBlock(Block content) {
    super(content);
  }

  /** Takes the place of a stored block. */
  static NodeBlock of(Block stored, int dimensions) {
    return stored.words()[0] == LEAF
        ? new Leaf(stored, dimensions)
        : new BranchBlock(stored, dimensions);
  }

  /** Puts the branches at the top of a subtree into new blocks. */
  static NodeBlock pack(Node node, IfxSettings settings) {
    return node instanceof Branch branch ? BranchBlock.pack(branch, settings) : (NodeBlock) node;
  }

  /** Searches each leaf that can hold an entry of the window. */
  abstract void descend(Window window, PageSink sink, LeafSearch inLeaf);

  /** As {@link #expand}, where the origin is likely to be inside the subtree. */
  abstract void approach(Frontier frontier);
}
