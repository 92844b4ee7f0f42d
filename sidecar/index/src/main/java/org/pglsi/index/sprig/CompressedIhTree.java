package org.pglsi.index.sprig;

/**
 * The compressed IH-tree+ (§4.3): two bit vectors, in which a pair of positions takes ⌊log n⌋ + 1 +
 * ⌊log m⌋ + 1 bits. Predictions read the bits in place.
 */
final class CompressedIhTree extends IhTree {
  private final int columnBits;
  private final int pairBits;

  /** BV_I. */
  private final long[] centres;

  /** BV_L. */
  private final long[] corners;

  CompressedIhTree(Layout layout, TreeShape shape) {
    super(layout, shape);
    columnBits = Integer.SIZE - Integer.numberOfLeadingZeros(xs.parts());
    pairBits = columnBits + Integer.SIZE - Integer.numberOfLeadingZeros(ys.parts());
    centres = pack(shape.centres);
    corners = pack(shape.corners);
  }

  private long[] pack(int[] cells) {
    // A spare word lets every pair be treated as if it straddled two.
    long[] words = new long[cells.length * pairBits / Long.SIZE + 2];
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
  private int unpack(long[] words, int index) {
    int word = index * pairBits / Long.SIZE;
    int offset = index * pairBits % Long.SIZE;
    long bits = (words[word] >>> offset) | ((words[word + 1] << 1) << (Long.SIZE - 1 - offset));
    int pair = (int) bits & ((1 << pairBits) - 1);
    return Cell.of(pair & ((1 << columnBits) - 1), pair >>> columnBits);
  }

  @Override
  int centre(int node) {
    return unpack(centres, node);
  }

  @Override
  int interpolate(int leaf, double x, double y) {
    return encodeDynamically(unpack(corners, 2 * leaf), unpack(corners, 2 * leaf + 1), x, y);
  }

  @Override
  String name() {
    return "compressed IH-tree+";
  }

  @Override
  int bytes() {
    return Long.BYTES * (centres.length + corners.length);
  }
}
