package org.pglsi.benchmarks.yardstick;

import java.util.Arrays;
import java.util.List;
import org.pglsi.index.sort.KeySort;

/**
 * Flood in the plane: columns of equal depth on x, each sorted on y with a piecewise linear model.
 * A cost model chooses the number of columns for a workload. The sort axis is always y.
 */
public final class Flood implements Contender {
  /** The two searches in a column cost about as much as testing this many points. */
  private static final int COLUMN_COST = 150;

  private static final int MAX_COLUMNS = 1 << 15;
  private static final int TUNING_POINTS = 200_000;

  private final Quantiles columns;
  private final RankModel[] models;
  private final PagedRuns runs;

  private Flood(Points source, double[] sampleOfX, int parts, int pageCapacity) {
    columns = new Quantiles(sampleOfX, parts);
    long[] columnOf = new long[source.size()];
    int[] order = Points.orderOf(source.y);
    Arrays.parallelSetAll(columnOf, i -> columns.partOf(source.x[order[i]]));
    // The sort is stable, so each column stays in the order of y.
    KeySort.sort(columnOf, order, 0, order.length);
    Points points = source.pick(order);
    models = new RankModel[parts];
    for (int column = 0, end = 0; column < parts; column++) {
      int start = end;
      while (end < columnOf.length && columnOf[end] == column) {
        end++;
      }
      models[column] = new RankModel(points.y, start, end);
    }
    runs = new PagedRuns(points, pageCapacity);
  }

  /** Takes the layout with the least product of the workloads' costs, as estimated on a sample. */
  public static Flood tunedFor(List<Box[]> workloads, Points source, int pageCapacity) {
    int step = Math.max(1, source.size() / TUNING_POINTS);
    Points sample = source.every(step, 0);
    double[] xs = Quantiles.sorted(sample.x);
    int best = 1;
    double leastCost = Double.POSITIVE_INFINITY;
    for (int parts = 2; parts <= Math.min(MAX_COLUMNS, sample.size()); parts *= 2) {
      Flood trial = new Flood(sample, xs, parts, pageCapacity);
      double cost = workloads.stream().mapToDouble(w -> Math.log(trial.cost(w, step))).sum();
      if (cost < leastCost) {
        leastCost = cost;
        best = parts;
      }
    }
    return new Flood(source, xs, best, pageCapacity);
  }

  /** Each point here stands for {@code weight} points. */
  private double cost(Box[] windows, int weight) {
    double cost = 0;
    for (Box box : windows) {
      int left = columns.partOf(box.x0());
      int right = columns.partOf(box.x1());
      cost += (right - left + 1.0) * COLUMN_COST + (double) weight * tested(left, box);
      cost += right > left ? (double) weight * tested(right, box) : 0;
    }
    return cost;
  }

  private int tested(int column, Box box) {
    return models[column].above(box.y1()) - models[column].atLeast(box.y0());
  }

  @Override
  public void window(Box box, Hits out) {
    runs.startQuery();
    int left = columns.partOf(box.x0());
    int right = columns.partOf(box.x1());
    for (int column = left; column <= right; column++) {
      int from = models[column].atLeast(box.y0());
      int to = models[column].above(box.y1());
      if (column == left || column == right) {
        runs.filter(from, to, box, out);
      } else {
        runs.copy(from, to, out);
      }
    }
  }

  @Override
  public long pagesRead() {
    return runs.pagesRead();
  }
}
