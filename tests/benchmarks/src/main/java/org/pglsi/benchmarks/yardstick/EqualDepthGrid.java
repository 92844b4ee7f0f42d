package org.pglsi.benchmarks.yardstick;

import java.util.Arrays;

/**
 * The plain grid: each axis is cut at quantiles, borders are found by binary search, and a cell's
 * points are in no order. Nothing is learned but the number of cells.
 */
public final class EqualDepthGrid implements Contender {
  private final Quantiles columns;
  private final Quantiles rows;

  /** Where each cell starts, column by column. */
  private final int[] starts;

  private final PagedRuns runs;

  public EqualDepthGrid(Points source, int pageCapacity) {
    int size = source.size();
    Points sample = source.every(Quantiles.sampleStep(source), 0);
    double[] xs = Quantiles.sorted(sample.x);
    double[] ys = Quantiles.sorted(sample.y);
    // Clustered data leaves most cells empty, so the grid is refined while its table stays small.
    int parts = (int) Math.ceil(Math.sqrt((double) size / pageCapacity));
    while (2L * parts * parts <= size
        && crowding(sample, new Quantiles(xs, parts), new Quantiles(ys, parts)) * size
            > pageCapacity) {
      parts = (int) Math.ceil(parts * Math.sqrt(2));
    }
    columns = new Quantiles(xs, parts);
    rows = new Quantiles(ys, parts);
    int[] cells = cellsOf(source, columns, rows);
    starts = new int[parts * parts + 1];
    for (int cell : cells) {
      starts[cell]++;
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    int[] order = new int[size];
    for (int i = 0; i < size; i++) {
      order[--starts[cells[i]]] = i;
    }
    runs = new PagedRuns(source.pick(order), pageCapacity);
  }

  private static int[] cellsOf(Points points, Quantiles columns, Quantiles rows) {
    int[] cells = new int[points.size()];
    Arrays.parallelSetAll(
        cells, i -> columns.partOf(points.x[i]) * rows.parts() + rows.partOf(points.y[i]));
    return cells;
  }

  /** The chance that two points share a cell. */
  private static double crowding(Points sample, Quantiles columns, Quantiles rows) {
    int[] counts = new int[columns.parts() * rows.parts()];
    long pairs = 0;
    for (int cell : cellsOf(sample, columns, rows)) {
      pairs += counts[cell]++;
    }
    return 2.0 * (double) pairs / sample.size() / sample.size();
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
