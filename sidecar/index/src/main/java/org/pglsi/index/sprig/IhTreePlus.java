package org.pglsi.index.sprig;

import org.pglsi.index.store.Block;
import org.pglsi.index.store.Words;

/**
 * IH-tree+ (§4.2): a leaf holds only its corners' positions, and needs no fitting. It stores ints
 * for the centres, and then a word for each leaf, with the lower corner in its low half.
 */
final class IhTreePlus extends IhTree {
  private final int leavesAt;

  IhTreePlus(Block content) {
    super(content);
    leavesAt = nodesAt + Words.forHalves(TreeShape.nodes(height));
  }

  static IhTreePlus of(Layout layout, TreeShape shape) {
    Words words = head(PLUS, layout, shape).addInts(shape.centres).addInts(shape.corners);
    return new IhTreePlus(new Block(words.finish()));
  }

  @Override
  int centre(int node) {
    return Words.intAt(words, nodesAt, node);
  }

  @Override
  int interpolate(int leaf, double x, double y) {
    long corners = words[leavesAt + leaf];
    return encodeDynamically((int) corners, (int) (corners >>> Integer.SIZE), x, y);
  }
}
