package org.pglsi.benchmarks.yardstick;

import java.util.stream.IntStream;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageOrder;
import org.pglsi.index.store.PageWriter;

/** The plain grid over packed pages. Each column is sorted on y and cut into full pages. */
public final class PagedGrid extends PagedKind {
  @Override
  public String name() {
    return "grid";
  }

  @Override
  Router write(Entries entries, int pageCapacity, PageWriter writer) {
    Points points = Points.of(entries);
    GridCells cells = new GridCells(points, pageCapacity);
    int rows = cells.rows.parts();
    int[] firstPages = new int[cells.columns.parts()];
    IntStream.Builder cuts = IntStream.builder();
    int pages = 0;
    for (int column = 0; column < firstPages.length; column++) {
      int from = cells.starts[column * rows];
      int to = cells.starts[(column + 1) * rows];
      // Rows ascend on y too, so every point stays in its cell.
      KeySort.sortBy(points.y, cells.order, from, to);
      firstPages[column] = pages;
      for (int cut = from; cut < to; cut += pageCapacity) {
        cuts.add(cut);
        pages++;
      }
    }
    int[] allCuts = cuts.add(points.size()).build().toArray();
    PageList written = writer.write(entries, cells.order, allCuts, PageOrder.along(1));
    return new CellRouter(written, cells, firstPages, pageCapacity);
  }

  private static final class CellRouter extends Router {
    private final Quantiles columns;
    private final Quantiles rows;
    private final int[] starts;
    private final int[] firstPages;
    private final int pageCapacity;

    CellRouter(PageList pages, GridCells cells, int[] firstPages, int pageCapacity) {
      super(pages);
      this.columns = cells.columns;
      this.rows = cells.rows;
      this.starts = cells.starts;
      this.firstPages = firstPages;
      this.pageCapacity = pageCapacity;
    }

    @Override
    public void window(Window window, PageSink sink) {
      int left = columns.partOf(window.low(0));
      int right = columns.partOf(window.high(0));
      int bottom = rows.partOf(window.low(1));
      int top = rows.partOf(window.high(1));
      for (int column = left; column <= right; column++) {
        int cell = column * rows.parts();
        int from = starts[cell + bottom] - starts[cell];
        int to = starts[cell + top + 1] - starts[cell];
        if (from < to) {
          int first = firstPages[column];
          sink.offer(pages, first + from / pageCapacity, first + (to - 1) / pageCapacity + 1);
        }
      }
    }
  }
}
