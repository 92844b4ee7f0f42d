package org.pglsi.benchmarks.yardstick;

import java.util.Arrays;

/**
 * The cells of the plain grid: each axis is cut at quantiles, and borders are found by binary
 * search. Nothing is learned but the number of cells.
 */
final class GridCells {
  final Quantiles columns;
  final Quantiles rows;

  /** The points' positions, cell by cell and column by column. */
  final int[] order;

  /** Where each cell starts in that order, and the end. */
  final int[] starts;

  GridCells(Points source, int pageCapacity) {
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
    order = new int[size];
    for (int i = 0; i < size; i++) {
      order[--starts[cells[i]]] = i;
    }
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
}
