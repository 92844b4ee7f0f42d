package org.pglsi.benchmarks.yardstick;

/** The plain grid in memory: {@link GridCells} over arrays, with a cell's points in no order. */
public final class EqualDepthGrid implements Contender {
  private final Quantiles columns;
  private final Quantiles rows;

  /** Where each cell starts, column by column. */
  private final int[] starts;

  private final PagedRuns runs;

  public EqualDepthGrid(Points source, int pageCapacity) {
    GridCells cells = new GridCells(source, pageCapacity);
    columns = cells.columns;
    rows = cells.rows;
    starts = cells.starts;
    runs = new PagedRuns(source.pick(cells.order), pageCapacity);
  }

  @Override
  public void window(Box box, Hits out) {
    runs.startQuery();
    int left = columns.partOf(box.x0());
    int right = columns.partOf(box.x1());
    int bottom = rows.partOf(box.y0());
    int top = rows.partOf(box.y1());
    for (int column = left; column <= right; column++) {
      int first = column * rows.parts() + bottom;
      int last = first + top - bottom;
      if (column == left || column == right || last - first < 2) {
        runs.filter(starts[first], starts[last + 1], box, out);
      } else {
        runs.filter(starts[first], starts[first + 1], box, out);
        runs.copy(starts[first + 1], starts[last], out);
        runs.filter(starts[last], starts[last + 1], box, out);
      }
    }
  }

  @Override
  public long pagesRead() {
    return runs.pagesRead();
  }
}
