package org.pglsi.index.sprig;

import org.pglsi.index.store.Block;
import org.pglsi.index.store.Words;

/**
 * The compressed IH-tree+ (§4.3): two bit vectors, in which a pair of positions takes ⌊log n⌋ + 1 +
 * ⌊log m⌋ + 1 bits. Predictions read the bits in place.
 */
final class CompressedIhTree extends IhTree {
  private final int columnBits;
  private final int pairBits;

  /** Where BV_L starts, behind BV_I. */
  private final int leavesAt;

  CompressedIhTree(Block content) {
    super(content);
    columnBits = bitsFor(xs);
    pairBits = columnBits + bitsFor(ys);
    leavesAt = nodesAt + wordsFor(TreeShape.nodes(height), pairBits);
  }

  static CompressedIhTree of(Layout layout, TreeShape shape) {
    Words words = head(COMPRESSED, layout, shape);
    words.addAll(pack(shape.centres, layout)).addAll(pack(shape.corners, layout));
    return new CompressedIhTree(new Block(words.finish()));
  }

  private static int bitsFor(Borders axis) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(axis.parts());
  }

  /** A spare word lets every pair be treated as if it straddled two. */
  private static int wordsFor(int pairs, int pairBits) {
    return pairs * pairBits / Long.SIZE + 2;
  }

  private static long[] pack(int[] cells, Layout layout) {
    int columnBits = bitsFor(layout.xs());
    int pairBits = columnBits + bitsFor(layout.ys());
    long[] words = new long[wordsFor(cells.length, pairBits)];
    for (int i = 0; i < cells.length; i++) {
      long pair = ((long) Cell.row(cells[i]) << columnBits) | Cell.column(cells[i]);
      int word = i * pairBits / Long.SIZE;
      int offset = i * pairBits % Long.SIZE;
      words[word] |= pair << offset;
      words[word + 1] |= (pair >>> 1) >>> (Long.SIZE - 1 - offset);
    }
    return words;
  }

  /** Equation 18, with words for bytes. */
  private int unpack(int vectorAt, int index) {
    int word = vectorAt + index * pairBits / Long.SIZE;
    int offset = index * pairBits % Long.SIZE;
    long bits = (words[word] >>> offset) | ((words[word + 1] << 1) << (Long.SIZE - 1 - offset));
    int pair = (int) bits & ((1 << pairBits) - 1);
    return Cell.of(pair & ((1 << columnBits) - 1), pair >>> columnBits);
  }

  @Override
  int centre(int node) {
    return unpack(nodesAt, node);
  }

  @Override
  int interpolate(int leaf, double x, double y) {
    return encodeDynamically(unpack(leavesAt, 2 * leaf), unpack(leavesAt, 2 * leaf + 1), x, y);
  }
}
