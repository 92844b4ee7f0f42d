package org.pglsi.index.sprig;

import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import org.pglsi.index.data.Entries;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.sort.Sample;

/**
 * The cost of a layout (§5), worked out on a sample. The workload is square windows around entries.
 * No query is run and nothing is timed, so the same entries always give the same costs.
 */
final class CostModel {
  /**
   * Tc and Tr. Only the ratios of the times matter. A cell is dear because it means a page read.
   */
  private static final double COMPARISON = 2;

  private static final double CELL_RETRIEVAL = 600;

  /**
   * The entries of so many full pages cost as much as a cell. Few of a cell's entries are tested:
   * rings and boxes skip pages, and a page is bisected. Cells of about five pages result.
   */
  private static final double PAGES_PER_RETRIEVAL = 16;

  private static final int LEAST_SAMPLE = 1 << 16;
  private static final int ENTRIES_PER_SAMPLED = 48;
  private static final int WINDOWS = 256;

  /** Fewer sampled neighbours than this say too little about the density at a point. */
  private static final int LEAST_NEIGHBOURS = 4;

  /** The mean time of a window, and how many cells hold entries. */
  record Estimate(double time, double occupiedCells) {}

  /** The sample's points, by ascending y. */
  private final double[] xs;

  private final double[] ys;

  /** The points by ascending x, and those values. */
  private final int[] byX;

  private final double[] sortedXs;

  /** The entries that one point stands for. */
  private final double scale;

  /** The point in the middle of each window, and half the window's side. */
  private final int[] centres;

  private final double[] radii;

  /** Te. */
  private final double entryTest;

  CostModel(Entries entries, int windowEntries, int pageCapacity) {
    entryTest = CELL_RETRIEVAL / (PAGES_PER_RETRIEVAL * pageCapacity);
    int size = entries.size();
    int[] picks = Sample.positions(size, Math.max(LEAST_SAMPLE, size / ENTRIES_PER_SAMPLED));
    KeySort.sortBy(entries.axis(1), picks, 0, picks.length);
    xs = gather(entries.axis(0), picks);
    ys = gather(entries.axis(1), picks);
    byX = KeySort.identity(picks.length);
    KeySort.sortBy(xs, byX, 0, byX.length);
    sortedXs = gather(xs, byX);
    scale = size == 0 ? 1 : (double) size / picks.length;
    centres = Sample.positions(picks.length, WINDOWS);
    int neighbours = (int) Math.max(LEAST_NEIGHBOURS, windowEntries / scale);
    double shrink = Math.sqrt(windowEntries / (neighbours * scale));
    radii = Arrays.stream(centres).mapToDouble(at -> shrink * reach(at, neighbours)).toArray();
  }

  private static double[] gather(double[] values, int[] picks) {
    return Arrays.stream(picks).mapToDouble(pick -> values[pick]).toArray();
  }

  /** Half the side of the least square around a point that holds so many others, or them all. */
  private double reach(int centre, int neighbours) {
    PriorityQueue<Double> nearest = new PriorityQueue<>(Comparator.reverseOrder());
    double limit = Double.POSITIVE_INFINITY;
    for (int step = -1; step <= 1; step += 2) {
      for (int i = centre + step; i >= 0 && i < ys.length; i += step) {
        double dy = Math.abs(ys[i] - ys[centre]);
        if (dy >= limit) {
          break;
        }
        double distance = Math.max(dy, Math.abs(xs[i] - xs[centre]));
        if (distance < limit) {
          nearest.add(distance);
          if (nearest.size() > neighbours) {
            nearest.remove();
            limit = nearest.element();
          }
        }
      }
    }
    return nearest.isEmpty() ? 0 : nearest.element();
  }

  /** The grid of about so many columns and rows, each with an equal share of the entries. */
  Layout layout(int columns, int rows) {
    return new Layout(Borders.atQuantiles(sortedXs, columns), Borders.atQuantiles(ys, rows));
  }

  Estimate estimate(Layout layout) {
    int[] columns = new int[xs.length];
    for (int i = 0, column = 0; i < columns.length; i++) {
      column = layout.xs().search(sortedXs[i], column);
      columns[byX[i]] = column;
    }
    int[] rowStarts = new int[layout.ys().parts() + 1];
    for (int row = 0, i = 0; row < layout.ys().parts(); row++) {
      double high = layout.ys().high(row);
      while (i < ys.length && ys[i] < high) {
        i++;
      }
      rowStarts[row + 1] = i;
    }
    Occupancy cells = new Occupancy(columns, rowStarts, layout.xs().parts());
    double time = 0;
    for (int window = 0; window < centres.length; window++) {
      time += time(layout, cells, window) / centres.length;
    }
    return new Estimate(time, cells.estimateOccupied(scale));
  }

  /** 2·log max(n, m)·Tc + n′·m′·Tr + N′·Te. */
  private double time(Layout layout, Occupancy cells, int window) {
    double x = xs[centres[window]];
    double y = ys[centres[window]];
    int left = layout.xs().search(x - radii[window], 0);
    int right = layout.xs().search(x + radii[window], left);
    int bottom = layout.ys().search(y - radii[window], 0);
    int top = layout.ys().search(y + radii[window], bottom);
    int points = cells.points(left, right, bottom, top);
    int longerSide = Math.max(layout.xs().parts(), layout.ys().parts());
    // The centre is in its window whatever the density, so it stands for itself alone.
    return 2 * StrictMath.log(longerSide) / StrictMath.log(2) * COMPARISON
        + (right - left + 1.0) * (top - bottom + 1) * CELL_RETRIEVAL
        + (1 + (points - 1) * scale) * entryTest;
  }
}
