package org.pglsi.index.ifx;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.pglsi.index.data.Entries;

/** The places where the paper, taken as printed, loses rows or hangs. */
class IfxErrataTest {
  @TempDir private Path directory;

  /** One leaf with four entries a page, on the line y = 0. */
  private BuiltIfx line(LocalSearch search, double... xs) throws IOException {
    Entries data = BuiltIfx.points(xs.length, i -> new double[] {xs[i], 0});
    return new BuiltIfx(directory, data, "search=" + search, "page_capacity=4", "leaf_pages=64");
  }

  private static long countAt(BuiltIfx built, double x, double y) {
    return built.count(new double[] {x, y}, new double[] {x, y});
  }

  @ParameterizedTest
  @EnumSource
  void searchesTowardsTheKeyFromEveryGuess(LocalSearch search) {
    double[] keys = {1, 1, 3, 5, 5, 5, 5, 7, 9, 11, 11, 13, 15};
    for (int bound = 0; bound <= 16; bound++) {
      int limit = bound;
      int expected = (int) Arrays.stream(keys).filter(key -> key <= limit).count();
      for (int guess = 0; guess < keys.length; guess++) {
        int leastError = Math.max(guess - expected, expected - guess - 1);
        assertThat(
                search.firstAbove(
                    new CountedKeys(keys, bound), guess, search.reach(leastError, keys.length)))
            .as("above %d from %d", bound, guess)
            .isEqualTo(expected);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aPointQueryEndsOnANonMatchAndFindsEveryDuplicate(LocalSearch search) throws IOException {
    // Thirty entries share x = 50, and every second of them shares y too.
    Entries data =
        BuiltIfx.points(130, i -> i < 100 ? new double[] {i, 0} : new double[] {50, 1 + i % 2});
    try (BuiltIfx built =
        new BuiltIfx(directory, data, "search=" + search, "page_capacity=4", "leaf_pages=64")) {
      assertThat(built.onlyLeaf().axis()).isZero();
      assertThat(countAt(built, 50, 1)).isEqualTo(15);
      assertThat(countAt(built, 50, 2)).isEqualTo(15);
      assertThat(countAt(built, 50, 1.5)).isZero();
      assertThat(countAt(built, 49.5, 0)).isZero();
    }
  }

  @ParameterizedTest
  @EnumSource
  void aRangeStartsAtTheFirstKeyAtOrAboveItsLowerBound(LocalSearch search) throws IOException {
    try (BuiltIfx built = line(search, 0, 1, 2, 3, 3, 3, 3, 3, 3, 4, 5, 6, 7, 8, 9, 10)) {
      Leaf leaf = built.onlyLeaf();
      assertThat(leaf.firstPage(3)).isZero();
      assertThat(leaf.firstPage(3.5)).isEqualTo(2);
      assertThat(leaf.endPage(3)).isEqualTo(3);
      assertThat(built.count(new double[] {3, 0}, new double[] {7, 0})).isEqualTo(10);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aKeyThatIsNotStoredMayLieOneRecordBeyondTheBound(LocalSearch search) throws IOException {
    try (BuiltIfx built = line(search, 0, 10, 20, 30, 40, 50, 60, 70)) {
      Leaf leaf = built.onlyLeaf();
      assertThat(leaf.error()).isZero();
      assertThat(leaf.model().predict(31)).isEqualTo(3);
      assertThat(leaf.firstPage(31)).isEqualTo(1);
      assertThat(leaf.model().predict(11)).isEqualTo(1);
      assertThat(built.count(new double[] {11, 0}, new double[] {70, 0})).isEqualTo(6);
      assertThat(leaf.endPage(70)).isEqualTo(2);
    }
  }

  @ParameterizedTest
  @EnumSource
  void theBoundFollowsInsertsAndDeletes(LocalSearch search) throws IOException {
    try (BuiltIfx built = line(search, IntStream.range(0, 128).asDoubleStream().toArray())) {
      assertThat(built.onlyLeaf().error()).isZero();
      for (int i = 0; i < 8; i++) {
        built.table.insert(1e9, 0);
      }
      built.table.update();
      assertThat(built.onlyLeaf().error()).isEqualTo(127);
      built.table.check(4);
      for (int i = 0; i < 8; i++) {
        built.table.delete(128);
      }
      built.table.update();
      assertThat(built.onlyLeaf().error()).isZero();
      built.table.check(4);
    }
  }

  @Test
  void theModelSurvivesAConstantAxisALargeOffsetAndTheWidestRange() {
    assertThat(Interpolation.between(7, 7, 16).predict(7)).isZero();
    Interpolation offset = Interpolation.between(0x1p52, 0x1p52 + 48, 16);
    for (int step = 0; step < 16; step++) {
      assertThat(offset.predict(0x1p52 + 3 * step + 1)).isEqualTo(step);
    }
    Interpolation widest = Interpolation.between(-Double.MAX_VALUE, Double.MAX_VALUE, 15);
    assertThat(widest.predict(0)).isEqualTo(7);
    assertThat(widest.predict(Double.MAX_VALUE)).isEqualTo(14);
  }

  @ParameterizedTest
  @EnumSource
  void negativeZeroIsZero(LocalSearch search) throws IOException {
    try (BuiltIfx built = line(search, -2, -1, -0.0, -0.0, 0, -0.0, 0, 0, -0.0, 0, 1, 2)) {
      assertThat(countAt(built, 0, 0)).isEqualTo(8);
      assertThat(countAt(built, -0.0, -0.0)).isEqualTo(8);
    }
  }
}
