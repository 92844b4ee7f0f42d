package org.pglsi.index.sprig;

/**
 * The complete quadtree over border positions that all three models share (Equations 3 to 6). Nodes
 * are numbered level by level. An axis that is down to one cell has its centre on that cell's lower
 * border, which leaves the lower children empty and out of reach.
 */
final class TreeShape {
  private static final int MAX_HEIGHT = 8;

  final int height;

  /** The centre of each inner node, as a {@link Cell}. */
  final int[] centres;

  /** The lower and then the upper corner of each leaf. */
  final int[] corners;

  private TreeShape(int columns, int rows, int height) {
    this.height = height;
    this.centres = new int[nodes(height)];
    int[] level = {Cell.of(0, 0), Cell.of(columns, rows)};
    for (int node = 0; node < centres.length; ) {
      int[] next = new int[4 * level.length];
      for (int at = 0, out = 0; at < level.length; at += 2) {
        int[] xs = halves(Cell.column(level[at]), Cell.column(level[at + 1]));
        int[] ys = halves(Cell.row(level[at]), Cell.row(level[at + 1]));
        centres[node++] = Cell.of(xs[1], ys[1]);
        for (int child = 0; child < 4; child++) {
          next[out++] = Cell.of(xs[child % 2], ys[child / 2]);
          next[out++] = Cell.of(xs[child % 2 + 1], ys[child / 2 + 1]);
        }
      }
      level = next;
    }
    this.corners = level;
  }

  /** The lowest tree whose leaves span at most {@code leafSpan}, with no more leaves than cells. */
  static TreeShape of(Layout layout, int leafSpan) {
    int columns = layout.xs().parts();
    int rows = layout.ys().parts();
    int height = 0;
    while ((leafSpan << height) < Math.max(columns, rows)
        && height < MAX_HEIGHT
        && (4 << (2 * height)) <= columns * rows) {
      height++;
    }
    return new TreeShape(columns, rows, height);
  }

  static int leaves(int height) {
    return 1 << (2 * height);
  }

  /** The number of inner nodes. */
  static int nodes(int height) {
    return (leaves(height) - 1) / 3;
  }

  private static int[] halves(int from, int to) {
    return new int[] {from, from + (to - from) / 2, to};
  }
}
