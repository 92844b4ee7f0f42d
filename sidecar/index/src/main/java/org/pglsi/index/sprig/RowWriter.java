package org.pglsi.index.sprig;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageWriter;

/** Puts the entries of one row on pages, for a build. */
final class RowWriter {
  private RowWriter() {}

  /** Writes the entries {@code from..to)}, each cell evenly over the fewest pages. */
  static List<Rings> write(CellOrder sorted, int from, int to, int capacity, PageWriter writer) {
    List<Rings> cells = new ArrayList<>();
    IntStream.Builder cuts = IntStream.builder();
    for (int start = from, end; start < to; start = end) {
      writer.checkCancelled();
      int cell = sorted.cellAt(start);
      end = sorted.endOf(cell, start, to);
      long[] separators = new long[(end - start - 1) / capacity + 1];
      Pivot pivot = Pivot.UNUSED;
      if (separators.length > 1) {
        pivot = Pivot.of(sorted.entries, sorted.order, start, end);
        sorted.sortAround(pivot, start, end);
      }
      for (int page = 0; page < separators.length; page++) {
        int cut = start + (int) ((long) page * (end - start) / separators.length);
        cuts.add(cut);
        separators[page] = sorted.keys[cut];
      }
      cells.add(new Rings(Cell.column(cell), pivot, separators, PageList.EMPTY));
    }
    PageList pages =
        writer.write(
            sorted.entries, sorted.order, cuts.add(to).build().toArray(), Rings.WITHIN_PAGES);
    for (int slot = 0, first = 0; slot < cells.size(); slot++) {
      Rings cell = cells.get(slot);
      cells.set(slot, cell.withPages(pages.slice(first, first + cell.separators.length)));
      first += cell.separators.length;
    }
    return cells;
  }
}
