package org.pglsi.index.rsmi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.index.rsmi.BuiltRsmi.PAPERS_RULES;
import static org.pglsi.index.rsmi.BuiltRsmi.with;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.pglsi.index.BruteForce;
import org.pglsi.index.DataSet;
import org.pglsi.index.curve.Curve;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.kernel.PerceptronShape;
import org.pglsi.index.store.PageList;
import org.pglsi.testing.Seeds;

/** What the models learn, and the cases in which the paper's would lose rows or never finish. */
class RsmiModelsTest {
  @TempDir Path directory;

  private BuiltRsmi build(DataSet set, Map<String, String> options) throws IOException {
    return new BuiltRsmi(directory, set.generate(2), options);
  }

  private static Probe probeAt(double... point) {
    return new Probe(point.length).atCorner(Window.of(point, point), 0);
  }

  private static Entries entriesAt(double[]... points) {
    Entries entries = new Entries(DataSet.layout(2), 0);
    for (double[] point : points) {
      DataSet.add(entries, point, entries.size());
    }
    return entries;
  }

  /** An untrained perceptron sends every point to one cell, and so gives way to median splits. */
  @Test
  void theRootModelSpreadsTheTownsOverItsCells() throws IOException {
    Map<String, String> options = Map.of("leaf_capacity", "10000", "page_capacity", "160");
    try (BuiltRsmi built = build(DataSet.TOWNS, options)) {
      Branch root = (Branch) built.root();
      assertThat(root.census().medianSplits()).isZero();
      assertThat(root.parts()).isBetween(58, 64);
      for (int child = 0; child < root.parts(); child++) {
        assertThat(root.node(child).entries()).isLessThan(built.data.size() / 20);
      }
      assertThat((double) built.index.modelBytes() / built.data.size()).isLessThan(1);
    }
  }

  /** The best constant prediction is off by a quarter of the leaf. */
  @Test
  void leafModelsPredictTheTownsPagesClosely() throws IOException {
    try (BuiltRsmi built = build(DataSet.TOWNS, Map.of())) {
      double errors = 0;
      long candidates = 0;
      long ofLeaves = 0;
      for (int i = 0; i < built.data.size(); i++) {
        double[] point = built.point(i);
        Probe probe = probeAt(point);
        Leaf leaf = built.root().leafOf(probe);
        PagePredictor predictor = leaf.predictor();
        if (predictor != null) {
          int predicted = predictor.predict(probe);
          errors += (double) pagesToMatch(leaf.pages(), predicted, point) / leaf.parts();
          candidates += predictor.to(predicted) - predictor.from(predicted);
          ofLeaves += leaf.parts();
        }
      }
      assertThat(errors / built.data.size()).isBetween(0.001, 0.06);
      assertThat((double) candidates / ofLeaves).isLessThan(0.75);
    }
  }

  /** How far from the predicted page the nearest one lies whose box holds the point. */
  private static int pagesToMatch(PageList pages, int predicted, double[] point) {
    Window window = Window.of(point, point);
    int least = Integer.MAX_VALUE;
    for (int page = 0; page < pages.size(); page++) {
      if (pages.relate(page, window) != Relation.OUTSIDE) {
        least = Math.min(least, Math.abs(page - predicted));
      }
    }
    return least;
  }

  /** Equations 4 and 5 name the bounds the other way round from how Algorithm 1 uses them. */
  @ParameterizedTest
  @EnumSource(names = {"SKEWED", "CLUSTERED"})
  void errorBoundsHoldEveryEntryAndAreTightOnBothSides(DataSet set) {
    Entries points = set.generate(2);
    int[] order = new RankSpace(points, Curve.HILBERT).order;
    int[] cuts = new int[201];
    Arrays.setAll(cuts, page -> page * 100);
    Settings settings =
        new Settings(Curve.HILBERT, 100, points.size(), false, 16, 5, 1, false, Packing.FULL);
    PagePredictor predictor = PagePredictor.train(points, order, cuts, settings, () -> {});
    int before = 0;
    int after = 0;
    for (int i = 0; i < order.length; i++) {
      int page = i / 100;
      int predicted = predictor.predict(probeAt(points.point(order[i], new double[2])));
      assertThat(page).isBetween(predictor.from(predicted), predictor.to(predicted) - 1);
      before = Math.max(before, predicted - page);
      after = Math.max(after, page - predicted);
    }
    assertThat(predictor.before()).isEqualTo(before).isNotEqualTo(after);
    assertThat(predictor.after()).isEqualTo(after);
  }

  @ParameterizedTest
  @EnumSource(names = {"CLUSTERED", "HUGE", "TINY", "EVERY_MAGNITUDE", "ADJACENT_DOUBLES"})
  void theModelsLeadToEveryEntryOfADeepTree(DataSet set) throws IOException {
    Map<String, String> options =
        Map.of("leaf_capacity", "64", "page_capacity", "4", "epochs", "8");
    try (BuiltRsmi built = build(set, options)) {
      assertThat(built.root().height()).isBetween(3, 24);
      built.index.verify();
      new BruteForce(built.data, 1).check(built.index.current(), 8);
    }
  }

  @Test
  void pointsThatNoModelSeparatesAreSplitAtAMedian() throws IOException {
    try (BuiltRsmi built = build(DataSet.SPOT_IN_A_CROWD, Map.of())) {
      assertThat(built.root().census().medianSplits()).isBetween(1L, 4L);
      double[] centre = {0.5, 0.5};
      Leaf spot = built.root().leafOf(probeAt(centre));
      assertThat(spot.predictor()).isNull();
      assertThat(spot.entries())
          .isGreaterThan(10_000)
          .isEqualTo(built.window(Window.of(centre, centre), true).size());
    }
  }

  @Test
  void oneStrayThatTheSampleMissesIsSplitOff() throws IOException {
    Entries data = DataSet.ONE_SPOT.generate(2);
    data.axis(1)[12_345] = Math.nextDown(4.25);
    try (BuiltRsmi built = new BuiltRsmi(directory, data, Map.of())) {
      assertThat(built.root().height()).isEqualTo(2);
      assertThat(built.root().leafOf(probeAt(built.point(12_345))).entries()).isOne();
    }
  }

  /** On a diagonal most cells stay empty, and the paper has no child for them. */
  @Test
  void everyPointOfThePlaneHasALeaf() throws IOException {
    try (BuiltRsmi built =
        build(DataSet.DIAGONAL, Map.of("leaf_capacity", "1024", "page_capacity", "16"))) {
      Branch root = (Branch) built.root();
      assertThat(root.parts()).isLessThan(root.router().cells());
      for (int x = -50; x < 100; x++) {
        for (int y = -50; y < 150; y++) {
          assertThat(root.leafOf(probeAt(x / 50.0, y / 50.0)).entries()).isPositive();
        }
      }
      assertThat(root.leafOf(probeAt(Double.MAX_VALUE, -Double.MAX_VALUE)).entries()).isPositive();
    }
  }

  @Test
  void bothZerosAreOneLocation() throws IOException {
    try (BuiltRsmi built = build(DataSet.LATTICE, Map.of("leaf_capacity", "64"))) {
      BruteForce oracle = new BruteForce(built.data, 1);
      for (double zero : new double[] {0.0, -0.0}) {
        double[] point = {zero, -zero};
        oracle.checkWindow(built.index.current(), Window.of(point, point));
      }
    }
  }

  /** A build routes by the kernels, and a query by the stored words. */
  @ParameterizedTest
  @CsvSource({"2,1,16", "2,2,5", "3,1,51", "6,6,16"})
  void storedWeightsGiveTheKernelsBits(int dimensions, int outputs, int hidden) {
    Entries points = DataSet.CLUSTERED.generate(dimensions);
    PerceptronShape shape = new PerceptronShape(dimensions, hidden, outputs);
    Random random = Seeds.random(1);
    float[] weights = new float[shape.weights()];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = (float) random.nextGaussian();
    }
    Perceptron model = Perceptron.of(InputScale.of(points), shape, weights);
    Slice slice = new Slice(points).part(0, 1000);
    Probe probe = new Probe(dimensions);
    model.predictAll(
        slice,
        (entry, expected) ->
            assertThat(Arrays.copyOf(model.predict(probe.atEntry(slice, entry)), outputs))
                .isEqualTo(expected));
  }

  @ParameterizedTest
  @CsvSource({"4,1000", "5,3", "160,1", "160,1000000000", "4095,1000000000"})
  void loosePagesKeepRoomAndAreNotNearlyEmpty(int capacity, int distinct) {
    long[] values = Seeds.random(1).longs(10_000, 0, distinct).sorted().toArray();
    int[] cuts = Packing.LOOSE.cuts(values, capacity);
    int most = capacity - capacity / 8;
    assertThat(cuts).startsWith(0).endsWith(values.length);
    for (int page = 1; page < cuts.length; page++) {
      assertThat(cuts[page] - cuts[page - 1]).isBetween((most + 2) / 3, most);
    }
  }

  /** The test by signs could go wrong at −0, and where a difference overflows or is subnormal. */
  @Test
  void boxesMeetAWindowAsByComparisons() {
    double[] values = {
      -Double.MAX_VALUE, -Double.MIN_VALUE, -0.0, 0.0, Double.MIN_VALUE, Double.MAX_VALUE
    };
    Random random = Seeds.random(1);
    Supplier<double[]> someBox =
        () -> {
          double[] xs =
              random.ints(2, 0, values.length).mapToDouble(i -> values[i]).sorted().toArray();
          double[] ys =
              random.ints(2, 0, values.length).mapToDouble(i -> values[i]).sorted().toArray();
          return new double[] {xs[0], ys[0], xs[1], ys[1]};
        };
    for (int trial = 0; trial < 5000; trial++) {
      Leaf leaf = Leaf.of(PageList.of(new long[1], someBox.get()), null, 2);
      double[] box = someBox.get();
      Window window = Window.of(Arrays.copyOf(box, 2), Arrays.copyOfRange(box, 2, 4));
      assertThat(leaf.meeting(window, leaf.endOfRuns() + 1, 0, 1))
          .isEqualTo(leaf.pages().relate(0, window) == Relation.OUTSIDE ? 0 : 1);
    }
  }

  @Test
  void theOtherAxisBreaksTiesOfRank() {
    Entries points =
        entriesAt(
            new double[] {5, 9}, new double[] {5, 2}, new double[] {1, 9}, new double[] {7, 0});
    assertThat(RankSpace.ranks(points)).isDeepEqualTo(new int[][] {{2, 1, 0, 3}, {3, 1, 2, 0}});
  }

  /**
   * A recorded hash of all predictions: no JVM, processor, kernel or thread timing may alter it.
   */
  @Test
  void theSameEntriesAlwaysGiveTheSameModels() throws IOException {
    try (BuiltRsmi built =
        new BuiltRsmi(
            directory, DataSet.UNIFORM.fixed(2), with(PAPERS_RULES, "leaf_capacity", "2000"))) {
      List<Integer> facts = new ArrayList<>();
      for (int i = 0; i < built.data.size(); i++) {
        Probe probe = probeAt(built.point(i));
        PagePredictor predictor = built.root().leafOf(probe).predictor();
        if (predictor != null) {
          facts.add(Float.floatToIntBits(predictor.model().predict(probe)[0]));
        }
      }
      assertThat(facts.hashCode()).isEqualTo(1906254424);
    }
  }
}
