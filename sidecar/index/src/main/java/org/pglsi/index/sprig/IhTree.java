package org.pglsi.index.sprig;

import org.pglsi.index.store.Block;
import org.pglsi.index.store.Words;

/**
 * The learned model M (§4): a tree leads to a leaf, which interpolates a point's cell. Its words
 * are the variant, the columns, the rows and the height, the borders of x and of y, and then the
 * nodes and leaves as the variant lays them out. No update changes them.
 */
abstract sealed class IhTree extends Block permits FittedIhTree, IhTreePlus, CompressedIhTree {
  /** The variants, as they are stored. */
  static final int PLUS = 0;

  static final int FITTED = 1;
  static final int COMPRESSED = 2;

  private static final int BORDERS_AT = 4;

  final Borders xs;
  final Borders ys;
  final int height;

  /** The first word of the inner nodes. */
  final int nodesAt;

  IhTree(Block content) {
    super(content);
    xs = new Borders(words, BORDERS_AT, (int) words[1]);
    ys = new Borders(words, xs.end(), (int) words[2]);
    height = (int) words[3];
    nodesAt = ys.end();
  }

  /** Takes the place of a stored model. */
  static IhTree adopt(Block stored) {
    return switch ((int) stored.words()[0]) {
      case FITTED -> new FittedIhTree(stored);
      case COMPRESSED -> new CompressedIhTree(stored);
      default -> new IhTreePlus(stored);
    };
  }

  /** The paper's name for a variant. */
  static String name(int variant) {
    return switch (variant) {
      case FITTED -> "IH-tree";
      case COMPRESSED -> "compressed IH-tree+";
      default -> "IH-tree+";
    };
  }

  /** The words that come before the nodes. */
  static Words head(int variant, Layout layout, TreeShape shape) {
    Words head = new Words(BORDERS_AT);
    head.add(variant).add(layout.xs().parts()).add(layout.ys().parts()).add(shape.height);
    layout.xs().addTo(head);
    layout.ys().addTo(head);
    return head;
  }

  final int variant() {
    return (int) words[0];
  }

  /** The size of the nodes and leaves, without the borders. */
  final int bytes() {
    return Long.BYTES * (words.length - nodesAt);
  }

  /** The {@link Cell} that holds a point: the prediction, put right by a search on each axis. */
  final int locate(double x, double y) {
    int guess = predict(x, y);
    return Cell.of(xs.search(x, Cell.column(guess)), ys.search(y, Cell.row(guess)));
  }

  /** Algorithm 1. The result is always a cell of the grid. */
  final int predict(double pointX, double pointY) {
    double x = xs.clamp(pointX);
    double y = ys.clamp(pointY);
    int position = 0;
    for (int level = 0, levelStart = 0; level < height; level++) {
      int centre = centre(levelStart + position);
      int right = x < xs.at(Cell.column(centre)) ? 0 : 1;
      int above = y < ys.at(Cell.row(centre)) ? 0 : 2;
      position = 4 * position + right + above;
      levelStart = 4 * levelStart + 1;
    }
    return interpolate(position, x, y);
  }

  abstract int centre(int node);

  /** The predicted cell of a point that lies in a leaf. */
  abstract int interpolate(int leaf, double x, double y);

  /**
   * Dynamic encoding (Equations 12 and 14 to 16) in the leaf between two corners: cells are counted
   * from the leaf's own corner, so the prediction cannot leave it. Column and row are interpolated
   * apart, because in one id the row's fraction would spill into the column.
   */
  final int encodeDynamically(int lower, int upper, double x, double y) {
    return Cell.of(
        partBetween(xs, Cell.column(lower), Cell.column(upper), x),
        partBetween(ys, Cell.row(lower), Cell.row(upper), y));
  }

  private static int partBetween(Borders borders, int from, int to, double value) {
    // Halves, because the extent of finite values can overflow.
    double start = borders.at(from) / 2;
    double share = (value / 2 - start) / (borders.at(to) / 2 - start);
    return from + floorBelow(share * (to - from), to - from);
  }

  /** The floor of {@code value}, clamped to {@code 0..count)}. NaN gives 0. */
  static int floorBelow(double value, int count) {
    return Math.max(0, Math.min(count - 1, (int) value));
  }
}
