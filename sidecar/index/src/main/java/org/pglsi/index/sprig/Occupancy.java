package org.pglsi.index.sprig;

/**
 * How many points of a sample lie in each occupied cell of a grid. Counting a window by its cells
 * keeps the cost model's time from growing with the points that share a spot or a line.
 */
final class Occupancy {
  /** Each row's first occupied cell, and then their number. */
  private final int[] firstCells;

  private final int[] columns;
  private final int[] counts;

  /** {@code columnOf} has each point's column, and {@code rowStarts} each row's first point. */
  Occupancy(int[] columnOf, int[] rowStarts, int gridColumns) {
    int rows = rowStarts.length - 1;
    firstCells = new int[rows + 1];
    columns = new int[Math.min(columnOf.length, rows * gridColumns)];
    counts = new int[columns.length];
    int[] inColumn = new int[gridColumns];
    for (int row = 0, cells = 0; row < rows; row++) {
      for (int point = rowStarts[row]; point < rowStarts[row + 1]; point++) {
        if (inColumn[columnOf[point]]++ == 0) {
          columns[cells++] = columnOf[point];
        }
      }
      for (int cell = firstCells[row]; cell < cells; cell++) {
        counts[cell] = inColumn[columns[cell]];
        inColumn[columns[cell]] = 0;
      }
      firstCells[row + 1] = cells;
    }
  }

  /** The occupied cells that {@link #points} looks at for these rows. */
  int cellsInRows(int bottom, int top) {
    return firstCells[top + 1] - firstCells[bottom];
  }

  /** The points in a closed range of columns and of rows. */
  int points(int left, int right, int bottom, int top) {
    int points = 0;
    for (int cell = firstCells[bottom], end = cell + cellsInRows(bottom, top); cell < end; cell++) {
      points += ((columns[cell] - left) | (right - columns[cell])) >= 0 ? counts[cell] : 0;
    }
    return points;
  }

  /**
   * The cells seen, and Chao's estimate of the unseen from those seen once and twice. A point
   * stands for {@code scale} entries.
   */
  double estimateOccupied(double scale) {
    int seen = firstCells[firstCells.length - 1];
    double once = 0;
    double twice = 0;
    for (int cell = 0; cell < seen; cell++) {
      once += counts[cell] == 1 ? 1 : 0;
      twice += counts[cell] == 2 ? 1 : 0;
    }
    return scale == 1 || once == 0 ? seen : seen + once * once / (2 * twice + once / (scale - 1));
  }
}
