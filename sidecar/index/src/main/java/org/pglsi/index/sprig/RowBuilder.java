package org.pglsi.index.sprig;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageWriter;

/** Collects the cells of a {@link CellRow} from left to right. */
final class RowBuilder {
  private final IntStream.Builder slots = IntStream.builder();
  private final DoubleStream.Builder pivots = DoubleStream.builder();
  private final LongStream.Builder separators = LongStream.builder();
  private int pageCount;

  /** Writes the row of the entries {@code from..to)}, each cell evenly over the fewest pages. */
  static CellRow build(CellOrder sorted, int from, int to, int capacity, PageWriter writer) {
    RowBuilder row = new RowBuilder();
    IntStream.Builder cuts = IntStream.builder();
    for (int start = from; start < to; ) {
      writer.checkCancelled();
      int cell = sorted.cellAt(start);
      int end = sorted.endOf(cell, start, to);
      Pivot pivot = Pivot.onRim(sorted.entries, sorted.order, start, end);
      sorted.sortAround(pivot, start, end);
      row.startCell(Cell.column(cell), pivot);
      int count = (end - start - 1) / capacity + 1;
      for (int page = 0; page < count; page++) {
        int cut = start + (int) ((long) page * (end - start) / count);
        cuts.add(cut);
        row.addPage(sorted.keys[cut]);
      }
      start = end;
    }
    return row.finish(writer.write(sorted.entries, sorted.order, cuts.add(to).build().toArray()));
  }

  /** At least one {@link #addPage} must follow. */
  void startCell(int column, Pivot pivot) {
    slots.add(column).add(pageCount);
    pivots.add(pivot.x()).add(pivot.y());
  }

  void addPage(long separator) {
    separators.add(separator);
    pageCount++;
  }

  /** Takes over the slots {@code from..to)} of another row, and returns their pages. */
  PageList copy(CellRow old, int from, int to) {
    for (int slot = from; slot < to; slot++) {
      startCell(old.column(slot), old.pivot(slot));
      for (int page = old.firstPage(slot); page < old.firstPage(slot + 1); page++) {
        addPage(old.separators[page]);
      }
    }
    return old.pages.slice(old.firstPage(from), old.firstPage(to));
  }

  CellRow finish(PageList pages) {
    slots.add(Integer.MAX_VALUE).add(pageCount);
    return new CellRow(
        pages, separators.build().toArray(), slots.build().toArray(), pivots.build().toArray());
  }
}
