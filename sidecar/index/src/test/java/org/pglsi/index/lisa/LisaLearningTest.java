package org.pglsi.index.lisa;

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
import org.pglsi.index.DataSet;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.testing.Seeds;

/** Wrong models would still give right answers, so these tests hold the models to their job. */
class LisaLearningTest {
  @TempDir Path directory;

  @Test
  void newtonStepsMoveTheKnotsOntoTheBends() {
    long[] mapped = new long[10_000];
    for (int i = 1; i < mapped.length; i++) {
      mapped[i] = mapped[i - 1] + (i < 2000 ? 100 : i < 7700 ? 400 : 50);
    }
    PiecewiseTrainer trainer = new PiecewiseTrainer(mapped, 0, mapped.length, 2);
    assertThat(worstError(trainer.train(0), mapped)).isGreaterThan(500);
    assertThat(worstError(trainer.train(PiecewiseTrainer.MAX_ROUNDS), mapped)).isLessThan(60);
  }

  private static double worstError(PiecewiseLinear function, long[] mapped) {
    return IntStream.range(0, mapped.length)
        .mapToDouble(i -> Math.abs(function.at((double) mapped[i]) - i))
        .max()
        .orElseThrow();
  }

  /** With one cell the grid flattens nothing, and even shards are the predictor's work alone. */
  @Test
  void thePredictorEvensOutSkewedShards() throws IOException {
    assertThat(pagesInLargestShard("1")).isGreaterThan(30);
    assertThat(pagesInLargestShard("24")).isLessThanOrEqualTo(15);
  }

  private int pagesInLargestShard(String breakpoints) throws IOException {
    Map<String, String> oneCell =
        Map.of(
            "grid_parts",
            "1",
            "cell_pages",
            "1024",
            "page_capacity",
            "96",
            "breakpoints",
            breakpoints);
    try (SpatialIndex index =
        LisaFixture.build(directory, DataSet.CLUSTERED.generate(2), oneCell)) {
      ShardLayout layout = LisaFixture.structure(index).layout();
      assertThat(LisaFixture.structure(index).describe()).startsWith("1 cells");
      return layout.shardSizes().max().orElseThrow();
    }
  }

  @Test
  void shardsOfTownsGetTheirFourPagesAndTheModelsStaySmall() throws IOException {
    Entries data = DataSet.TOWNS.generate(2);
    try (SpatialIndex index = LisaFixture.build(directory, data, Map.of())) {
      int[] sizes = LisaFixture.structure(index).layout().shardSizes().toArray();
      double even = (double) Arrays.stream(sizes).filter(pages -> pages >= 3 && pages <= 6).count();
      assertThat(even / sizes.length).isGreaterThan(0.95);
      assertThat((double) index.modelBytes() / data.size()).isLessThan(0.75);
    }
  }

  @Test
  void theLatticeGuessesRadiiFarBetterThanAnyConstant() throws IOException {
    Entries data = DataSet.TOWNS.generate(2);
    try (SpatialIndex index = LisaFixture.build(directory, data, Map.of())) {
      RadiusLattice lattice = LisaFixture.structure(index).lattice();
      Random random = Seeds.random(1);
      double[] truths = new double[100];
      double error = 0;
      for (int i = 0; i < truths.length; i++) {
        double[] origin = data.point(random.nextInt(data.size()), new double[2]);
        truths[i] = Math.log(tenthDistance(data, origin));
        error += Math.abs(Math.log(lattice.radius(origin, 10)) - truths[i]);
      }
      Arrays.sort(truths);
      double median = truths[truths.length / 2];
      double constantError = Arrays.stream(truths).map(truth -> Math.abs(truth - median)).sum();
      assertThat(error).isLessThan(0.75 * constantError);
    }
  }

  private static double tenthDistance(Entries data, double[] origin) {
    double[] nearest = new double[10];
    Arrays.fill(nearest, Double.POSITIVE_INFINITY);
    for (int i = 0; i < data.size(); i++) {
      double distance = Distance.between(origin, data, i);
      if (distance < nearest[9]) {
        nearest[9] = distance;
        Arrays.sort(nearest);
      }
    }
    return nearest[9];
  }

  @ParameterizedTest
  @CsvSource({
    "UNIFORM,auto,original",
    "SKEWED,auto,original",
    "DIAGONAL,auto,modified",
    "DIAGONAL,original,original",
    "UNIFORM,modified,modified"
  })
  void autoModifiesTheGridOnlyForDependentAxes(DataSet set, String asked, String used)
      throws IOException {
    try (SpatialIndex index =
        LisaFixture.build(directory, set.generate(2), Map.of("partitioning", asked))) {
      assertThat(index.current().structure().describe()).contains("(" + used + ")");
    }
  }
}
