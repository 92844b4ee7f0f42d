package org.pglsi.index.rsmi;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.pglsi.index.BruteForce;
import org.pglsi.index.DataSet;
import org.pglsi.index.curve.Curve;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.PageList;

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
    try (BuiltRsmi built = build(DataSet.TOWNS, Map.of())) {
      Branch root = (Branch) built.root();
      assertThat(Census.of(root).medianSplits).isZero();
      assertThat(root.parts()).isBetween(58, 64);
      for (int child = 0; child < root.parts(); child++) {
        assertThat(root.child(child).entries()).isLessThan(built.data.size() / 20);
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
      if (window.relate(pages.boxes(), page) != Relation.OUTSIDE) {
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
    int[] order = RankSpace.order(points, Curve.HILBERT);
    int[] cuts = new int[201];
    Arrays.setAll(cuts, page -> page * 100);
    Settings settings = new Settings(Curve.HILBERT, 100, points.size(), false, 16, 5, 1, false);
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
      assertThat(Census.of(built.root()).height).isBetween(3, 24);
      built.index.verify();
      new BruteForce(built.data, 1).check(built.index.current(), 8);
    }
  }

  @Test
  void pointsThatNoModelSeparatesAreSplitAtAMedian() throws IOException {
    try (BuiltRsmi built = build(DataSet.SPOT_IN_A_CROWD, Map.of())) {
      assertThat(Census.of(built.root()).medianSplits).isBetween(1, 4);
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
      assertThat(Census.of(built.root()).height).isEqualTo(2);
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
        new BuiltRsmi(directory, DataSet.UNIFORM.fixed(2), Map.of("leaf_capacity", "2000"))) {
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
