package org.pglsi.index.fhsie;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;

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

  private GridShape(int[] columns, double[] halfLows, double[] columnsPerHalfUnit) {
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
    double[] boxes = models.stream().flatMapToDouble(model -> Arrays.stream(model.boxes)).toArray();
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

  /** Of the cells that a box and a window share, the first. Only there is the box reported. */
  int firstSharedCell(double[] boxes, int box, Window window) {
    int cell = 0;
    for (int axis = 0, at = 2 * columns.length * box; axis < columns.length; axis++, at++) {
      cell = cell * columns[axis] + column(axis, Math.max(boxes[at], window.low(axis)));
    }
    return cell;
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

  /** The cells that list a cluster with this box; none if it is empty. */
  int[] cellsOf(double[] boxes, int box) {
    if (isWide(boxes, box)) {
      return new int[] {wideCell()};
    }
    int dimensions = columns.length;
    int[] cells = new int[cellsOver(boxes, box)];
    for (int axis = 0, at = 2 * dimensions * box, period = 1; axis < dimensions; axis++, at++) {
      int first = column(axis, boxes[at]);
      int span = column(axis, boxes[at + dimensions]) - first + 1;
      for (int i = 0; i < cells.length; i++) {
        cells[i] = cells[i] * columns[axis] + first + i / period % span;
      }
      period *= span;
    }
    return cells;
  }

  String describe() {
    return String.join(" x ", Arrays.stream(columns).mapToObj(Integer::toString).toList());
  }

  static GridShape read(ModelInput in) {
    return new GridShape(in.readInts(), in.readDoubles(), in.readDoubles());
  }

  void write(ModelOutput out) {
    out.writeInts(columns);
    out.writeDoubles(halfLows);
    out.writeDoubles(columnsPerHalfUnit);
  }
}
