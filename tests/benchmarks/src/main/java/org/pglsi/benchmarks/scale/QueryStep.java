package org.pglsi.benchmarks.scale;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import org.pglsi.benchmarks.data.PointSets;
import org.pglsi.index.IndexVersion;
import org.pglsi.index.Search;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;

/** Reopens a trial's index, checks some answers by brute force, and prints its query times. */
public final class QueryStep {
  static final String WRONG = "an answer differs from brute force";

  private static final Window EVERYWHERE = new Window(2);
  private static final int QUERIES = 20_000;
  private static final int CHECKED = 4;
  private static final int ROUNDS = 5;
  private static final int K = 10;
  private static final long WARM_UP_NANOS = 300_000_000;

  private final Search search = new Search(Trial.LAYOUT);
  private final Entries found = new Entries(Trial.LAYOUT, 0);
  private final List<double[]> origins = new ArrayList<>();
  private final Trial trial;
  private final IndexVersion index;

  private QueryStep(Trial trial, IndexVersion index) {
    this.trial = trial;
    this.index = index;
    trial.points(QUERIES, (x, y) -> origins.add(new double[] {x, y}));
  }

  public static void main(String[] args) throws IOException {
    Trial trial = Trial.of(args);
    long start = System.nanoTime();
    try (SpatialIndex opened = SpatialIndex.open(trial.directory(), Trial.BUILD_ID)) {
      trial.print("scale_open", (System.nanoTime() - start) / 1e9);
      new QueryStep(trial, opened.current()).run();
    }
  }

  private void run() {
    Window[] small = windowsOf(10, origins.size());
    Window[] large = windowsOf(1000, origins.size() / 10);
    check(large);
    double smallMicros = time(small.length, i -> window(small[i]));
    double largeMicros = time(large.length, i -> window(large[i]));
    double nearestMicros = time(origins.size(), i -> nearest(i, K));
    trial.print("scale_window_10", smallMicros);
    trial.print("scale_window_1000", largeMicros);
    trial.print("scale_knn_10", nearestMicros);
  }

  private Window[] windowsOf(int neighbours, int count) {
    Window[] windows = new Window[count];
    for (int i = 0; i < count; i++) {
      nearest(i, neighbours);
      double[] box = Boxes.empty(2, 1);
      Boxes.include(box, 0, found, 0, found.size());
      windows[i] = Window.of(Arrays.copyOf(box, 2), Arrays.copyOfRange(box, 2, 4));
    }
    return windows;
  }

  private void window(Window window) {
    found.clear();
    search.window(index, window, true);
    search.fill(found, trial.size());
  }

  private void nearest(int origin, int k) {
    found.clear();
    search.nearest(index, origins.get(origin), EVERYWHERE, k, true);
    search.fill(found, k);
  }

  /** Microseconds per query: the median of the rounds, after a warm-up. */
  private static double time(int queries, IntConsumer query) {
    long warm = System.nanoTime() + WARM_UP_NANOS;
    do {
      pass(queries, query);
    } while (System.nanoTime() - warm < 0);
    double[] micros = new double[ROUNDS];
    Arrays.setAll(micros, round -> pass(queries, query));
    Arrays.sort(micros);
    return micros[ROUNDS / 2];
  }

  private static double pass(int queries, IntConsumer query) {
    long start = System.nanoTime();
    for (int i = 0; i < queries; i++) {
      query.accept(i);
    }
    return (System.nanoTime() - start) / 1e3 / queries;
  }

  private void check(Window[] windows) {
    BruteForce oracle = new BruteForce(windows);
    trial.points(trial.size(), oracle);
    for (int i = 0; i < CHECKED; i++) {
      window(windows[i]);
      long rowIdSum = Arrays.stream(found.rowIds(), 0, found.size()).sum();
      nearest(i, K);
      double[] squares = new double[found.size()];
      double[] origin = origins.get(i);
      Arrays.setAll(squares, e -> squared(origin, found.axis(0)[e], found.axis(1)[e]));
      Arrays.sort(squares);
      if (rowIdSum != oracle.rowIdSums[i] || !Arrays.equals(squares, oracle.nearestSquares[i])) {
        throw new IllegalStateException(WRONG + ", around " + Arrays.toString(origin));
      }
    }
  }

  private static double squared(double[] origin, double x, double y) {
    return (x - origin[0]) * (x - origin[0]) + (y - origin[1]) * (y - origin[1]);
  }

  /** Answers the first queries in one pass over the points, which this JVM has no room to hold. */
  private final class BruteForce implements PointSets.Sink {
    private final double[][] boxes = new double[CHECKED][];
    private final double[][] centres = origins.subList(0, CHECKED).toArray(double[][]::new);
    private final long[] rowIdSums = new long[CHECKED];
    private final double[][] nearestSquares = new double[CHECKED][K];
    private int row;

    BruteForce(Window[] windows) {
      for (int i = 0; i < CHECKED; i++) {
        boxes[i] = windows[i].toBox();
        Arrays.fill(nearestSquares[i], Double.POSITIVE_INFINITY);
      }
    }

    @Override
    public void accept(double x, double y) {
      for (int i = 0; i < CHECKED; i++) {
        double[] box = boxes[i];
        if (Math.max(Math.max(box[0] - x, x - box[2]), Math.max(box[1] - y, y - box[3])) <= 0) {
          rowIdSums[i] += BuildStep.rowId(row);
        }
        double square = squared(centres[i], x, y);
        if (square < nearestSquares[i][K - 1]) {
          nearestSquares[i][K - 1] = square;
          Arrays.sort(nearestSquares[i]);
        }
      }
      row++;
    }
  }
}
