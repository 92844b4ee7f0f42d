package org.pglsi.index.rsmi;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.pglsi.index.BruteForce;
import org.pglsi.index.DataSet;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.testing.Seeds;

/** The paper's own queries. They are held to the exact ones, which the contract tests. */
class RsmiApproximateTest {
  private static final double PAPERS_RECALL = 0.87;
  private static final int QUERIES = 100;

  @TempDir Path directory;

  private static Window boxOf(Entries entries) {
    int dimensions = entries.dimensions();
    double[] box = Boxes.empty(dimensions, 1);
    Boxes.include(box, 0, entries, 0, entries.size());
    return Window.of(
        Arrays.copyOf(box, dimensions), Arrays.copyOfRange(box, dimensions, 2 * dimensions));
  }

  private static double[] distances(double[] origin, Entries found) {
    return IntStream.range(0, found.size())
        .mapToDouble(i -> Distance.between(origin, found, i))
        .toArray();
  }

  private static long distinctRows(Entries found) {
    return Arrays.stream(found.rowIds(), 0, found.size()).distinct().count();
  }

  @ParameterizedTest
  @CsvSource({
    "TOWNS,2,hilbert,cell",
    "TOWNS,2,z,cell",
    "TOWNS,2,hilbert,curve_value",
    "SKEWED,2,hilbert,cell",
    "CLUSTERED,3,hilbert,cell",
    "UNIFORM,6,hilbert,cell",
    "UNIFORM,6,z,cell"
  })
  void recallIsAboveThePapers(DataSet set, int dimensions, String curve, String target)
      throws IOException {
    Map<String, String> options = Map.of("curve", curve, "partition_target", target);
    try (BuiltRsmi built = new BuiltRsmi(directory, set.generate(dimensions), options)) {
      checkRecall(built);
    }
  }

  /** Growth by a sixth fills overflow blocks, and is too little for a leaf to be rebuilt. */
  @ParameterizedTest
  @CsvSource({"hilbert,predicted", "z,predicted", "hilbert,nearest", "z,nearest"})
  void recallSurvivesInserts(String curve, String rule) throws IOException {
    Entries all = DataSet.SKEWED.generate(2);
    Entries first = new Entries(all.layout(), 0);
    Entries later = new Entries(all.layout(), 0);
    first.addRange(all, 0, 17_000);
    later.addRange(all, 17_000, all.size());
    Map<String, String> options =
        Map.of("curve", curve, "insert_block", rule, "packing", "full", "page_capacity", "64");
    try (BuiltRsmi built = new BuiltRsmi(directory, first, options)) {
      built.change(new Entries(all.layout(), 0), later);
      assertThat(built.root().census().overflowPages()).isGreaterThan(200);
      checkRecall(built);
    }
  }

  private static void checkRecall(BuiltRsmi built) {
    Random random = Seeds.random(1);
    for (int k : new int[] {10, 500}) {
      double windowRecall = 0;
      double nearestRecall = 0;
      for (int query = 0; query < QUERIES; query++) {
        double[] origin = built.point(random.nextInt(built.data.size()));
        Entries neighbours = built.nearest(origin, k, true);
        double radius = Distance.between(origin, neighbours, k - 1);
        double[] guessed = distances(origin, built.nearest(origin, k, false));
        assertThat(guessed).hasSize(k).isSorted();
        nearestRecall += (double) Arrays.stream(guessed).filter(d -> d <= radius).count() / k;

        Window window = boxOf(neighbours);
        Entries found = built.window(window, false);
        assertThat(IntStream.range(0, found.size()).allMatch(i -> window.contains(found, i)))
            .isTrue();
        assertThat(distinctRows(found)).isEqualTo(found.size());
        windowRecall += (double) found.size() / built.window(window, true).size();
      }
      assertThat(windowRecall / QUERIES).as("windows of %d", k).isGreaterThan(PAPERS_RECALL);
      assertThat(nearestRecall / QUERIES).as("%d nearest", k).isGreaterThan(PAPERS_RECALL);
    }
  }

  @Test
  void theCornersMissRowsThatTheExactQueryFinds() throws IOException {
    try (BuiltRsmi built = new BuiltRsmi(directory, DataSet.TOWNS.generate(2), Map.of())) {
      BruteForce oracle = new BruteForce(built.data, 1);
      int incomplete = 0;
      for (int query = 0; query < 30 && incomplete == 0; query++) {
        Window window = boxOf(built.nearest(oracle.storedPoint(), 5000, true));
        int exact = built.window(window, true).size();
        assertThat(exact).isEqualTo(oracle.inside(window).count());
        incomplete += built.window(window, false).size() < exact ? 1 : 0;
      }
      assertThat(incomplete).isPositive();
    }
  }

  /**
   * Algorithm 3 stops once the k-th neighbour is within half the window's diagonal. Here the first
   * window is long and flat and holds k points of one row, while nearer ones lie in the next rows.
   */
  @Test
  void theSearchGoesOnUntilTheNearestSideIsSafe() throws IOException {
    Entries data = new Entries(DataSet.layout(2), 0);
    Random random = Seeds.random(1);
    for (int i = 0; i < 20_000; i++) {
      // Most points lie far away at y ≈ 0, which makes that y look dense everywhere.
      boolean far = i >= 2000;
      double x = far ? 1000 + random.nextDouble() * 1e6 : random.nextDouble() * 100;
      double y = far || i % 10 == 0 ? random.nextDouble() / 1e6 : random.nextDouble() * 100;
      DataSet.add(data, new double[] {x, y}, i);
    }
    Map<String, String> options =
        Map.of("page_capacity", "4", "curve", "z", "leaf_capacity", "20000");
    try (BuiltRsmi built = new BuiltRsmi(directory, data, options)) {
      for (int entry = 0; entry < 2000; entry += 10) {
        double[] origin = built.point(entry);
        double[] exact = distances(origin, built.nearest(origin, 20, true));
        assertThat(distances(origin, built.nearest(origin, 20, false))).isEqualTo(exact);
      }
    }
  }

  /** Flat distribution functions, far origins, overflowing widths and k above n all must end. */
  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"TOWNS", "ODD_VALUES"})
  void readingOnReturnsEveryEntryOnce(DataSet set) throws IOException {
    try (BuiltRsmi built = new BuiltRsmi(directory, set.generate(2), Map.of("epochs", "5"))) {
      BruteForce oracle = new BruteForce(built.data, 1);
      for (int query = 0; query < 4; query++) {
        Window window = query % 2 == 0 ? new Window(2) : oracle.someWindow();
        built.search.nearest(built.index.current(), oracle.someOrigin(), window, 3, false);
        Entries found = built.read(3);
        for (int wanted = 30; !built.search.exhausted(); wanted *= 10) {
          built.search.fill(found, wanted);
        }
        int[] positions = oracle.identify(found);
        Arrays.sort(positions);
        assertThat(Arrays.mismatch(positions, oracle.inside(window).toArray())).isEqualTo(-1);
      }
    }
  }
}
