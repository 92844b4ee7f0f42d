package org.pglsi.index.fhsie;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.Words;

/**
 * The regular grid of §III-B. Edge cells are unbounded, and a coordinate's column never falls as it
 * rises. Lengths are halved throughout, because the extent of finite values can overflow.
 */
final class GridShape {
  /** A cluster over more cells than this is listed in the {@link #wideCell} instead. */
  private static final int MAX_CELLS_OF_A_CLUSTER = 4096;

  private static final int MAX_CELLS_PER_CLUSTER = 4;
  private static final int MAX_CELLS = 1 << 26;
  private static final double COARSENING = 1.25;

  /** One cluster in this many may lie beyond each side, so that strays do not stretch the grid. */
  private static final int STRAY_SHARE = 512;

  private final int[] columns;
  private final double[] halfLows;
  private final double[] columnsPerHalfUnit;

  GridShape(int[] columns, double[] halfLows, double[] columnsPerHalfUnit) {
    this.columns = columns;
    this.halfLows = halfLows;
    this.columnsPerHalfUnit = columnsPerHalfUnit;
  }

  /** Cells as wide as a percentile of the radii, or wider if their lists would be too many. */
  static GridShape fit(List<Clusters> models, int dimensions, int percentile) {
    double[] radii =
        models.stream()
            .flatMapToDouble(model -> IntStream.range(0, model.count()).mapToDouble(model::radius))
            .sorted()
            .toArray();
    double[] boxes =
        models.stream()
            .flatMap(model -> IntStream.range(0, model.count()).mapToObj(model::box))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    int strays = radii.length / STRAY_SHARE;
    double[] halfLows = new double[dimensions];
    double[] halfExtents = new double[dimensions];
    long maxCells = Math.min(MAX_CELLS, (long) MAX_CELLS_PER_CLUSTER * radii.length);
    double halfWidth = radii[(int) ((radii.length - 1L) * percentile / 100)] / 2;
    for (int axis = 0; axis < dimensions; axis++) {
      double low = sortedSides(boxes, dimensions, axis)[strays];
      double high = sortedSides(boxes, dimensions, dimensions + axis)[radii.length - 1 - strays];
      if (low < high) {
        halfLows[axis] = low / 2;
        halfExtents[axis] = high / 2 - low / 2;
      }
      halfWidth = Math.max(halfWidth, halfExtents[axis] / (double) maxCells);
    }
    long maxListed = 2L * dimensions * dimensions * radii.length;
    for (halfWidth = Math.max(halfWidth, Double.MIN_NORMAL); ; halfWidth *= COARSENING) {
      GridShape shape = withWidth(halfLows, halfExtents, halfWidth);
      double cells = Arrays.stream(shape.columns).asDoubleStream().reduce(1, (a, b) -> a * b);
      if (cells <= (double) maxCells && shape.listed(boxes) <= maxListed) {
        return shape;
      }
    }
  }

  private static double[] sortedSides(double[] boxes, int dimensions, int side) {
    return IntStream.range(0, boxes.length / (2 * dimensions))
        .mapToDouble(box -> boxes[2 * dimensions * box + side])
        .sorted()
        .toArray();
  }

  /** The count of columns is rounded down, so the true width follows from it. */
  private static GridShape withWidth(double[] halfLows, double[] halfExtents, double halfWidth) {
    int[] columns = new int[halfLows.length];
    double[] perHalfUnit = new double[halfLows.length];
    for (int axis = 0; axis < columns.length; axis++) {
      columns[axis] = Math.max(1, (int) (halfExtents[axis] / halfWidth));
      perHalfUnit[axis] = columns[axis] == 1 ? 0 : columns[axis] / halfExtents[axis];
    }
    return new GridShape(columns, halfLows, perHalfUnit);
  }

  private long listed(double[] boxes) {
    return IntStream.range(0, boxes.length / (2 * columns.length))
        .mapToLong(box -> isWide(boxes, box) ? 1 : cellsOver(boxes, box))
        .sum();
  }

  int columns(int axis) {
    return columns[axis];
  }

  int column(int axis, double value) {
    int column = (int) ((value / 2 - halfLows[axis]) * columnsPerHalfUnit[axis]);
    return Math.max(0, Math.min(columns[axis] - 1, column));
  }

  /** The extra cell after the grid's own, which every window visits. */
  int wideCell() {
    int cells = 1;
    for (int count : columns) {
      cells *= count;
    }
    return cells;
  }

  private boolean isWide(double[] boxes, int box) {
    return cellsOver(boxes, box) > MAX_CELLS_OF_A_CLUSTER;
  }

  private int cellsOver(double[] boxes, int box) {
    int dimensions = columns.length;
    int cells = 1;
    for (int axis = 0, at = 2 * dimensions * box; axis < dimensions; axis++, at++) {
      cells *=
          boxes[at] > boxes[at + dimensions]
              ? 0
              : column(axis, boxes[at + dimensions]) - column(axis, boxes[at]) + 1;
    }
    return cells;
  }

  /** The listings of a cluster with this box; none if it is empty. */
  long[] listings(int clusterId, double[] box) {
    if (isWide(box, 0)) {
      return new long[] {Listing.of(wideCell(), clusterId, 0)};
    }
    long[] listings = new long[cellsOver(box, 0)];
    for (int i = 0; i < listings.length; i++) {
      int cell = 0;
      int firstAxes = 0;
      for (int axis = 0, rest = i; axis < columns.length; axis++) {
        int first = column(axis, box[axis]);
        int span = column(axis, box[columns.length + axis]) - first + 1;
        cell = cell * columns[axis] + first + rest % span;
        firstAxes |= rest % span == 0 ? 1 << axis : 0;
        rest /= span;
      }
      listings[i] = Listing.of(cell, clusterId, firstAxes);
    }
    return listings;
  }

  String describe() {
    return String.join(" x ", Arrays.stream(columns).mapToObj(Integer::toString).toList());
  }

  /** For each axis: its columns, half its low end, and its columns for half a unit. */
  Words addTo(Words out) {
    for (int axis = 0; axis < columns.length; axis++) {
      out.add(columns[axis]).addReal(halfLows[axis]).addReal(columnsPerHalfUnit[axis]);
    }
    return out;
  }

  /** What {@link #addTo} put in a block from word {@code at} on. */
  static GridShape in(Block block, int at, int dimensions) {
    GridShape shape =
        new GridShape(new int[dimensions], new double[dimensions], new double[dimensions]);
    for (int axis = 0, next = at; axis < dimensions; axis++) {
      shape.columns[axis] = (int) block.words()[next++];
      shape.halfLows[axis] = block.real(next++);
      shape.columnsPerHalfUnit[axis] = block.real(next++);
    }
    return shape;
  }
}
