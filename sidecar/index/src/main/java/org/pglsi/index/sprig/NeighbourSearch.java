package org.pglsi.index.sprig;

import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;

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
  private final CellRow[] rows;
  private final int homeColumn;
  private final double[] box = new double[4];

  private NeighbourSearch(Frontier frontier, IhTree model, CellRow[] rows, int homeColumn) {
    this.frontier = frontier;
    this.xs = model.xs;
    this.ys = model.ys;
    this.rows = rows;
    this.homeColumn = homeColumn;
  }

  /** Starts at the cell of the scope's point that is closest to the origin. */
  static void seed(Frontier frontier, IhTree model, CellRow[] rows) {
    int home = model.locate(closestInScope(frontier, 0), closestInScope(frontier, 1));
    new NeighbourSearch(frontier, model, rows, Cell.column(home))
        .start(frontier, Cell.row(home), Cell.row(home) + 1);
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
    return row == rows.length ? NOTHING : closestPoint(-FAR, ys.low(row), FAR, FAR);
  }

  @Override
  void visit(int row) {
    CellRow cells = rows[row];
    int slot = cells.slotFrom(homeColumn);
    new CellWalk(cells, ys.low(row), ys.high(row))
        .start(frontier, slot, cells.column(slot) == homeColumn ? slot + 1 : slot);
  }

  /** The occupied cells of one row. */
  private final class CellWalk extends OutwardWalk {
    private final CellRow cells;
    private final double bottom;
    private final double top;

    CellWalk(CellRow cells, double bottom, double top) {
      this.cells = cells;
      this.bottom = bottom;
      this.top = top;
    }

    @Override
    double boundDownFrom(int slot) {
      return slot < 0 ? NOTHING : closestPoint(-FAR, bottom, xs.high(cells.column(slot)), top);
    }

    @Override
    double boundUpFrom(int slot) {
      return slot == cells.size()
          ? NOTHING
          : closestPoint(xs.low(cells.column(slot)), bottom, FAR, top);
    }

    @Override
    void visit(int slot) {
      int first = cells.firstPage(slot);
      if (cells.firstPage(slot + 1) == first + 1) {
        frontier.offer(cells.pages, first, first + 1);
        return;
      }
      long key = cells.pivot(slot).key(frontier.origin()[0], frontier.origin()[1]);
      int page = cells.pageOf(slot, key);
      new RingWalk(cells, slot, key).start(frontier, page, page + 1);
    }
  }

  /** Pivot filtering: the pages of one cell, from the ring that the origin lies on. */
  private final class RingWalk extends OutwardWalk {
    private final CellRow cells;
    private final int slot;
    private final long originKey;

    RingWalk(CellRow cells, int slot, long originKey) {
      this.cells = cells;
      this.slot = slot;
      this.originKey = originKey;
    }

    @Override
    double boundDownFrom(int page) {
      return page < cells.firstPage(slot)
          ? NOTHING
          : Math.max(0, Pivot.gap(cells.separators[page + 1], originKey));
    }

    @Override
    double boundUpFrom(int page) {
      return page == cells.firstPage(slot + 1)
          ? NOTHING
          : Math.max(0, Pivot.gap(originKey, cells.separators[page]));
    }

    @Override
    void visit(int page) {
      frontier.offer(cells.pages, page, page + 1);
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
