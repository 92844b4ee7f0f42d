package org.pglsi.index.sprig;

import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.store.BlockTable;

/**
 * One kNN query. It walks outwards over the rows, in a row over the occupied cells, and in a cell
 * over the rings. Rows and cells are bounded by their closest point, rings by the pivot; the
 * frontier expands none that is beyond the k-th neighbour.
 */
final class NeighbourSearch extends OutwardWalk {
  private static final double FAR = Double.POSITIVE_INFINITY;

  private final Frontier frontier;
  private final Borders xs;
  private final Borders ys;
  private final BlockTable<Row> rows;
  private final int homeColumn;
  private final double[] box = new double[4];

  private NeighbourSearch(Frontier frontier, IhTree model, BlockTable<Row> rows, int homeColumn) {
    this.frontier = frontier;
    this.xs = model.xs;
    this.ys = model.ys;
    this.rows = rows;
    this.homeColumn = homeColumn;
  }

  /** Starts at the cell of the scope's point that is closest to the origin. */
  static void seed(Frontier frontier, IhTree model, BlockTable<Row> rows) {
    int home = model.locate(closestInScope(frontier, 0), closestInScope(frontier, 1));
    NeighbourSearch search = new NeighbourSearch(frontier, model, rows, Cell.column(home));
    search.start(frontier, Cell.row(home) - 1, search.visitUpFrom(Cell.row(home)));
  }

  private static double closestInScope(Frontier frontier, int axis) {
    Window scope = frontier.scope();
    return Math.max(scope.low(axis), Math.min(scope.high(axis), frontier.origin()[axis]));
  }

  /**
   * The distance to the closest point of a rectangle's part in the scope, if it has such a part.
   */
  private double closestPoint(double left, double bottom, double right, double top) {
    Window scope = frontier.scope();
    box[0] = Math.max(left, scope.low(0));
    box[1] = Math.max(bottom, scope.low(1));
    box[2] = Math.min(right, scope.high(0));
    box[3] = Math.min(top, scope.high(1));
    return box[0] > box[2] || box[1] > box[3] ? NOTHING : Distance.toBox(frontier.origin(), box, 0);
  }

  @Override
  double boundDownFrom(int row) {
    return row < 0 ? NOTHING : closestPoint(-FAR, -FAR, FAR, ys.high(row));
  }

  @Override
  double boundUpFrom(int row) {
    return row == ys.parts() ? NOTHING : closestPoint(-FAR, ys.low(row), FAR, FAR);
  }

  @Override
  int visitDownFrom(int row) {
    visit(row);
    return row - 1;
  }

  @Override
  int visitUpFrom(int row) {
    visit(row);
    return row + 1;
  }

  private void visit(int row) {
    Row cells = rows.get(row);
    CellWalk walk = new CellWalk(cells, ys.low(row), ys.high(row));
    int next =
        cells.isOccupied(homeColumn) ? walk.visitUpFrom(homeColumn) : cells.after(homeColumn);
    walk.start(frontier, cells.before(homeColumn), next);
  }

  /** The occupied cells of one row, by column. */
  private final class CellWalk extends OutwardWalk {
    private final Row row;
    private final double bottom;
    private final double top;

    CellWalk(Row row, double bottom, double top) {
      this.row = row;
      this.bottom = bottom;
      this.top = top;
    }

    @Override
    double boundDownFrom(int column) {
      return column == Row.NO_COLUMN ? NOTHING : closestPoint(-FAR, bottom, xs.high(column), top);
    }

    @Override
    double boundUpFrom(int column) {
      return column == Row.NO_COLUMN ? NOTHING : closestPoint(xs.low(column), bottom, FAR, top);
    }

    @Override
    int visitDownFrom(int column) {
      visit(column);
      return row.before(column);
    }

    @Override
    int visitUpFrom(int column) {
      visit(column);
      return row.after(column);
    }

    private void visit(int column) {
      Segment cells = row.segment(row.numberOf(column));
      int slot = cells.slotFrom(row.bitOf(column));
      int first = cells.firstPage(slot);
      if (cells.firstPage(slot + 1) == first + 1) {
        frontier.offer(cells.pages, first, first + 1);
        return;
      }
      long key = cells.pivot(slot).key(frontier.origin()[0], frontier.origin()[1]);
      int page = cells.pageOf(slot, key);
      RingWalk walk = new RingWalk(cells, slot, key);
      walk.start(frontier, page - 1, walk.visitUpFrom(page));
    }
  }

  /** Pivot filtering: the pages of one cell, from the ring that the origin lies on. */
  private final class RingWalk extends OutwardWalk {
    private final Segment cells;
    private final int slot;
    private final long originKey;

    RingWalk(Segment cells, int slot, long originKey) {
      this.cells = cells;
      this.slot = slot;
      this.originKey = originKey;
    }

    @Override
    double boundDownFrom(int page) {
      return page < cells.firstPage(slot)
          ? NOTHING
          : Math.max(0, Pivot.gap(cells.separator(slot, page + 1), originKey));
    }

    @Override
    double boundUpFrom(int page) {
      return page == cells.firstPage(slot + 1)
          ? NOTHING
          : Math.max(0, Pivot.gap(originKey, cells.separator(slot, page)));
    }

    /** The pages of a tie lie on one ring, so they are one step. */
    @Override
    int visitDownFrom(int page) {
      int start = Math.max(cells.firstPage(slot), cells.pages.tieStart(page));
      frontier.offer(cells.pages, start, page + 1);
      return start - 1;
    }

    @Override
    int visitUpFrom(int page) {
      int end = Math.min(cells.firstPage(slot + 1), cells.pages.tieEnd(page));
      frontier.offer(cells.pages, page, end);
      return end;
    }
  }
}
