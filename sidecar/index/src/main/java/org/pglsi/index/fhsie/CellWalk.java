package org.pglsi.index.fhsie;

import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.BlockTable;

/**
 * One window's walk over the grid (§IV). It visits each cluster that the window's cells list once,
 * unless its leaf's box misses the window, and reads only those cells' lists and leaves.
 */
abstract class CellWalk {
  private final GridShape grid;
  private final BlockTable<CellLists> cells;
  private final BlockTable<Leaf> leaves;
  private final boolean hasWideClusters;
  private final Window window;
  private final PageSink sink;

  CellWalk(Fhsie index, Window window, PageSink sink) {
    this.grid = index.grid;
    this.cells = index.cells();
    this.leaves = index.leaves();
    this.hasWideClusters = index.hasWideClusters();
    this.window = window;
    this.sink = sink;
  }

  abstract void visit(Leaf leaf, int cluster);

  final void run() {
    visitRows(0, 0, 0);
    if (hasWideClusters) {
      visitRow(grid.wideCell(), grid.wideCell(), 0);
    }
  }

  /**
   * Visits the window's cells whose columns before {@code axis} make the number {@code prefix}.
   * {@code later} has a bit for each axis on which that column is not the window's first.
   */
  private void visitRows(int axis, int prefix, int later) {
    int base = prefix * grid.columns(axis);
    int first = base + grid.column(axis, window.low(axis));
    int last = base + grid.column(axis, window.high(axis));
    if (axis == window.dimensions() - 1) {
      visitRow(first, last, later);
      return;
    }
    for (int cell = first; cell <= last; cell++) {
      visitRows(axis + 1, cell, cell == first ? later : later | (1 << axis));
    }
  }

  /** Visits cells that follow each other on the last axis. So do their lists. */
  private void visitRow(int first, int last, int later) {
    int laterOnLast = later | (1 << (window.dimensions() - 1));
    for (int from = first, to; from <= last; from = to + 1) {
      to = Math.min(last, from | (CellLists.CELLS - 1));
      if (cells.has(from / CellLists.CELLS)) {
        CellLists lists = cells.get(from / CellLists.CELLS);
        sink.consult(lists.id());
        int rest = from == first ? lists.end(from) : lists.start(from);
        visitListings(lists.words(), lists.start(from), rest, later);
        visitListings(lists.words(), rest, lists.end(to), laterOnLast);
      }
    }
  }

  /**
   * A cluster counts only in the first cell that it shares with the window. On each axis that cell
   * is in the first column of one of the two.
   */
  private void visitListings(long[] listings, int from, int to, int later) {
    int number = -1;
    Leaf met = null;
    for (int at = from; at < to; at++) {
      if (!Listing.startsOn(listings[at], later)) {
        continue;
      }
      int id = Listing.clusterId(listings[at]);
      if (Fhsie.leafOf(id) != number) {
        number = Fhsie.leafOf(id);
        Leaf leaf = leaves.get(number);
        sink.consult(leaf.id());
        met = leaf.meets(window) ? leaf : null;
      }
      if (met != null) {
        visit(met, Fhsie.clusterOf(id));
      }
    }
  }
}
