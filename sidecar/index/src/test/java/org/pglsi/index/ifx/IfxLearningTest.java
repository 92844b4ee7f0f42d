package org.pglsi.index.ifx;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.pglsi.index.DataSet;
import org.pglsi.index.data.Entries;
import org.pglsi.testing.Seeds;

/** The choice of axis and the fitted line, and not the local search, find the page. */
class IfxLearningTest {
  @TempDir private Path directory;

  /** 256 pages. An untrained model, or one on the skewed axis, errs by more than 100. */
  @ParameterizedTest
  @CsvSource({"0,binary", "1,binary", "0,linear", "1,linear", "0,exponential", "1,exponential"})
  void aLeafTakesItsUniformAxisAndPredictsWithinThreePages(int uniform, String search)
      throws IOException {
    Random random = Seeds.random(1);
    Entries data =
        BuiltIfx.points(
            256 * 64,
            i -> {
              double[] point = new double[2];
              point[uniform] = 500 + random.nextDouble();
              point[1 - uniform] = 1000 * Math.pow(random.nextDouble(), 9);
              return point;
            });
    try (BuiltIfx built =
        new BuiltIfx(directory, data, "search=" + search, "page_capacity=64", "leaf_pages=256")) {
      assertThat(built.onlyLeaf().axis()).isEqualTo(uniform);
      assertThat(built.onlyLeaf().error()).isLessThanOrEqualTo(3);
    }
  }

  /** On x a fifth of the keys are equal: a large error for few. On y all err a little. */
  @ParameterizedTest
  @CsvSource({"binary,1", "linear,0", "exponential,0"})
  void theSearchDecidesBetweenLargestAndMeanError(String search, int axis) throws IOException {
    Entries data =
        BuiltIfx.points(1000, i -> new double[] {i < 200 ? 0 : i, Math.pow(i / 1000.0, 1.4)});
    try (BuiltIfx built = new BuiltIfx(directory, data, "search=" + search, "leaf_pages=64")) {
      assertThat(built.onlyLeaf().axis()).isEqualTo(axis);
    }
  }

  /** A model that always guesses the middle page errs by half of each leaf. */
  @ParameterizedTest
  @EnumSource
  void onTownsTheBoundIsASmallShareOfALeaf(Tree tree) throws IOException {
    Entries data = DataSet.TOWNS.generate(2);
    try (BuiltIfx built =
        new BuiltIfx(directory, data, "tree=" + tree, "page_capacity=16", "leaf_pages=64")) {
      List<Leaf> leaves = built.leaves();
      double pages = leaves.stream().mapToInt(leaf -> leaf.pages().size()).sum();
      assertThat(leaves.stream().mapToInt(Leaf::error).sum() / pages).isLessThan(0.2);
      assertThat(leaves.stream().filter(leaf -> leaf.axis() == 0).count())
          .isBetween(leaves.size() / 5L, leaves.size() * 4L / 5);
    }
  }

  /** Keys away from the guess are out of order, so a search that looked there would go astray. */
  @ParameterizedTest
  @EnumSource
  void theSearchStaysNearThePrediction(LocalSearch search) {
    double[] keys = new double[1000];
    Arrays.setAll(keys, i -> Math.abs(i - 300) <= 8 ? i : 600 - i);
    assertThat(search.firstAbove(keys, 0, 1, 302, 300, 3)).isEqualTo(303);
    assertThat(search.firstAbove(keys, 0, 1, 297, 300, 3)).isEqualTo(298);
  }
}
