package org.pglsi.benchmarks.papers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.benchmarks.harness.Lap;
import org.pglsi.benchmarks.harness.LearnedIndex;
import org.pglsi.benchmarks.harness.Testbed;
import org.pglsi.benchmarks.harness.Turns;
import org.pglsi.benchmarks.harness.Workload;
import org.pglsi.benchmarks.yardstick.Box;
import org.pglsi.benchmarks.yardstick.Contender;
import org.pglsi.benchmarks.yardstick.Hits;
import org.pglsi.benchmarks.yardstick.KdTree;
import org.pglsi.benchmarks.yardstick.Points;
import org.pglsi.benchmarks.yardstick.Updatable;
import org.pglsi.index.IndexDefinition;
import org.pglsi.testing.Seeds;

class ContendersTest {
  private static final int PAGE_CAPACITY = 16;
  private static final Points POINTS = awkwardPoints();
  private static final Testbed TESTBED = Testbed.over(POINTS);

  /** A cloud, a tight cluster, a lattice with many ties, and one crowded spot. */
  private static Points awkwardPoints() {
    Random random = Seeds.random(1);
    double[][] axes = new double[2][6000];
    for (double[] axis : axes) {
      Arrays.setAll(
          axis,
          i ->
              switch (i % 8) {
                case 0 -> 3 + random.nextGaussian() * 1e-9;
                case 1, 2 -> random.nextInt(20) - 10;
                case 3 -> i % 3 == 0 ? -0.0 : 0.0;
                default -> random.nextGaussian() * 10;
              });
    }
    return new Points(axes[0], axes[1]);
  }

  @ParameterizedTest
  @EnumSource
  void agreesWithBruteForce(Entrant entrant, @TempDir Path home) throws IOException {
    if (entrant.timed()) {
      try (Contender contender = entrant.build(TESTBED, PAGE_CAPACITY, home)) {
        check(contender, POINTS, contender.hasNearest());
      }
      return;
    }
    int half = POINTS.size() / 2;
    try (Updatable index = entrant.start(POINTS, POINTS.slice(0, half), PAGE_CAPACITY, home)) {
      index.insert(POINTS.slice(half, POINTS.size()));
      index.delete(POINTS.every(2, 0));
      check(index.contender(), POINTS.every(2, 1), true);
    }
  }

  /** With the larger capacity, one page holds most of the points. */
  @ParameterizedTest
  @ValueSource(ints = {PAGE_CAPACITY, 4095})
  void plainSearchesAndPagedYardsticksAgreeWithBruteForce(int pageCapacity, @TempDir Path home)
      throws IOException {
    try (Learning learning = new Learning(POINTS, pageCapacity, home)) {
      learning.contenders.values().forEach(contender -> check(contender, POINTS, false));
    }
  }

  @Test
  void onlyThePlainWayTakesThePlainSearch(@TempDir Path home) throws IOException {
    IndexDefinition usual = LearnedIndex.definition("lisa");
    TwoWays kind = new TwoWays(usual.kind(), built -> (window, sink) -> {});
    try (LearnedIndex index =
        LearnedIndex.build(kind, usual.options(), POINTS, home.resolve("i"))) {
      List<Contender> ways = List.of(kind.way(index, false), kind.way(index, true));
      check(ways.get(0), POINTS, false);
      for (Workload workload : Learning.WORKLOADS) {
        assertThat(Lap.run(ways.get(1), TESTBED, workload, 0, 9, new Hits()).rows()).isZero();
      }
      assertThatThrownBy(() -> Turns.take(ways, TESTBED, List.of(Workload.POINT), true))
          .hasMessageContainingAll("LISA by plain search", "different answers");
    }
  }

  private static void check(Contender contender, Points held, boolean nearestToo) {
    Random random = Seeds.random(2);
    Hits hits = new Hits();
    for (int query = 0; query < 90; query++) {
      Box corner = somePoint(random);
      Box box =
          switch (query % 3) {
            case 0 -> corner;
            case 1 -> corner.union(somePoint(random));
            default -> corner.union(Box.at(random.nextGaussian() * 50, random.nextGaussian() * 50));
          };
      contender.window(box, hits.clear());
      long[] expected =
          IntStream.range(0, held.size())
              .filter(i -> box.holds(held.x[i], held.y[i]))
              .mapToLong(i -> held.ids[i])
              .toArray();
      assertThat(IntStream.range(0, hits.size()).mapToLong(hits::id).sorted().toArray())
          .as("%s in %s", box, contender)
          .isEqualTo(expected);
      checkCoordinates(hits);
      if (expected.length > 0 && contender.pagesRead() != Contender.NOT_COUNTED) {
        assertThat(contender.pagesRead()).isBetween(1L, (long) held.size());
      }
      if (nearestToo && query < 30) {
        checkNearest(contender, held, box.x0(), box.y1(), 1 + random.nextInt(40));
      }
    }
  }

  private static void checkCoordinates(Hits hits) {
    assertThat(IntStream.range(0, hits.size()))
        .allMatch(hit -> hits.x(hit) == POINTS.x[(int) hits.id(hit)])
        .allMatch(hit -> hits.y(hit) == POINTS.y[(int) hits.id(hit)]);
  }

  private static Box somePoint(Random random) {
    int at = random.nextInt(POINTS.size());
    return Box.at(POINTS.x[at], POINTS.y[at]);
  }

  private static void checkNearest(Contender contender, Points held, double x, double y, int k) {
    Hits hits = new Hits();
    contender.nearest(x, y, k, hits);
    checkCoordinates(hits);
    List<Float> found =
        IntStream.range(0, hits.size())
            .map(hit -> (int) hits.id(hit))
            .distinct()
            .mapToObj(id -> (float) POINTS.squaredDistance(id, x, y))
            .sorted()
            .toList();
    List<Float> expected =
        IntStream.range(0, held.size())
            .mapToDouble(i -> held.squaredDistance(i, x, y))
            .sorted()
            .limit(k)
            .mapToObj(distance -> (float) distance)
            .toList();
    assertThat(found).isEqualTo(expected);
  }

  @Test
  void theRunNoticesALostPoint() {
    Figures figures = new Figures();
    Counts counts = new Counts(TESTBED, figures);
    counts.take("whole", new KdTree(POINTS, 8), "all");
    counts.take("coarse", new KdTree(POINTS, 64), "all");
    figures.requireAgreement();
    counts.take("short", new KdTree(POINTS.slice(1, POINTS.size()), 64), "all");
    assertThatThrownBy(figures::requireAgreement).hasMessageContainingAll("short", "different");
  }
}
