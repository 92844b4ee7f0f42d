package org.pglsi.index.sprig;

import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageList;

/**
 * One row of the table T (§3.2). It lists only the occupied cells, numbered here by slot, so the
 * empty cells of skewed data cost neither space nor time. It is immutable.
 */
final class CellRow {
  /** A window that meets more cells of a row than this is too wide for rings to exclude much. */
  private static final int MOST_FILTERED_CELLS = 2;

  /** The pages of every cell in turn, each cell's in rings around its pivot. */
  final PageList pages;

  /**
   * A separator for each page: within a cell, no key on an earlier page is above it, and none on
   * this page or a later one is below it. That of a cell's first page is not used.
   */
  final long[] separators;

  /** Each slot's column and first page, then a pair that ends the last slot. */
  private final int[] slots;

  /** Each slot's pivot, x and then y. */
  private final double[] pivots;

  CellRow(PageList pages, long[] separators, int[] slots, double[] pivots) {
    this.pages = pages;
    this.separators = separators;
    this.slots = slots;
    this.pivots = pivots;
  }

  int size() {
    return slots.length / 2 - 1;
  }

  /** For slot {@link #size}, a column beyond every grid. */
  int column(int slot) {
    return slots[2 * slot];
  }

  int firstPage(int slot) {
    return slots[2 * slot + 1];
  }

  Pivot pivot(int slot) {
    return new Pivot(pivots[2 * slot], pivots[2 * slot + 1]);
  }

  /** The first slot at or after a column; {@link #size} if there is none. */
  int slotFrom(int column) {
    int slot = 0;
    for (int left = size() + 1; left > 1; ) {
      int half = left >>> 1;
      slot = column(slot + half - 1) < column ? slot + half : slot;
      left -= half;
    }
    return slot;
  }

  /** The cell's last page whose separator is at most {@code key}, or else its first. */
  int pageOf(int slot, long key) {
    int page = firstPage(slot);
    for (int left = firstPage(slot + 1) - page; left > 1; ) {
      int half = left >>> 1;
      page = separators[page + half] <= key ? page + half : page;
      left -= half;
    }
    return page;
  }

  /** Offers the pages that a window needs from the columns {@code left} to {@code right}. */
  void window(Window window, int left, int right, PageSink sink) {
    int from = slotFrom(left);
    if (column(Math.min(size(), from + MOST_FILTERED_CELLS)) <= right) {
      sink.offer(pages, firstPage(from), firstPage(slotFrom(right + 1)));
      return;
    }
    for (int slot = from; column(slot) <= right; slot++) {
      int first = firstPage(slot);
      int last = firstPage(slot + 1) - 1;
      if (first < last) {
        Pivot pivot = pivot(slot);
        first = pageOf(slot, pivot.leastKey(window) - 1);
        last = pageOf(slot, pivot.greatestKey(window));
      }
      sink.offer(pages, first, last + 1);
    }
  }

  void write(ModelOutput out) {
    pages.write(out);
    out.writeLongs(separators);
    out.writeInts(slots);
    out.writeDoubles(pivots);
  }

  static CellRow read(ModelInput in) {
    CellRow row = new CellRow(PageList.read(in), in.readLongs(), in.readInts(), in.readDoubles());
    if (row.slots.length != row.pivots.length + 2
        || row.separators.length != row.pages.size()
        || row.firstPage(row.size()) != row.pages.size()) {
      throw in.damaged("a row of the grid does not match its pages");
    }
    return row;
  }
}
