package org.pglsi.index.lisa;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.index.BruteForce;
import org.pglsi.index.DataSet;
import org.pglsi.index.Search;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.spi.Options;
import org.pglsi.index.store.FileHeader;
import org.pglsi.index.store.PageFile;
import org.pglsi.index.store.PageOrder;
import org.pglsi.index.store.PageRef;
import org.pglsi.index.store.PageWriter;
import org.pglsi.testing.Seeds;

/** Each test holds one place where the paper, taken as printed, loses rows or hangs. */
class LisaErrataTest {
  private static final long CELL = 1L << 32;

  /** Four cells over [0, 20]², numbered up each column. */
  private static final Grid AREA_GRID = new Grid(new GridAxis[] {halves(), halves()}, true);

  @TempDir Path directory;

  private static GridAxis halves() {
    return GridAxis.of(List.of(new double[] {0, 10, 20}));
  }

  private static Entries onALine(double... ys) {
    Entries entries = new Entries(DataSet.layout(2), 0);
    for (double y : ys) {
      DataSet.add(entries, new double[] {1, y}, entries.size());
    }
    return entries;
  }

  private static long map(double x, double y) {
    Entries one = new Entries(DataSet.layout(2), 1);
    DataSet.add(one, new double[] {x, y}, 0);
    return AREA_GRID.map(one, 0);
  }

  private PageFile newFile() throws IOException {
    FileHeader header = new FileHeader("lisa", new UUID(0, 0));
    return PageFile.create(directory.resolve("pages"), header, DataSet.layout(2));
  }

  @Test
  void boundsReachTheLastPageAndEveryPageOfARepeatedValue() throws IOException {
    try (PageFile file = newFile()) {
      PageWriter writer = new PageWriter(file, () -> false);
      MappedOrder sorted = new MappedOrder(onALine(1, 2, 2, 2, 2, 3, 4, 5), AREA_GRID, writer);
      LocalModels local =
          LocalModels.build(sorted, 0, 8, 1, mapped -> 0, 2, PageOrder.AS_GIVEN, writer);
      assertThat(local.firstPage(0, map(1, 2))).isZero();
      assertThat(local.endPage(0, map(1, 2))).isEqualTo(3);
      assertThat(local.firstPage(0, map(1, 5))).isEqualTo(3);
      assertThat(local.endPage(0, map(1, 5))).isEqualTo(4);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 5, 6, 9, 10, 11, 16})
  void everySliceOfAShardGetsAPageOfItsOwn(int size) throws IOException {
    Entries data = onALine(Seeds.random(size).doubles(size).toArray());
    try (SpatialIndex index = LisaFixture.build(directory, data, Map.of("page_capacity", "5"))) {
      List<Integer> sizes = new ArrayList<>();
      LisaFixture.structure(index)
          .forEachPageList(
              pages -> {
                for (int page = 0; page < pages.size(); page++) {
                  sizes.add(PageRef.entries(pages.ref(page)));
                }
              });
      assertThat(sizes).hasSize((size + 4) / 5).allMatch(entries -> entries >= 3 && entries <= 5);
      new BruteForce(data, size).check(index.current(), 4);
    }
  }

  @Test
  void equalMappedValuesStayInOneModel() {
    assertThat(ShardPredictor.partition(new long[] {1, 2, 2, 2, 3, 4, 4}, 2))
        .containsExactly(0, 4, 7);
  }

  @Test
  void predictedShardsStayInRangeAndNeverFall() throws IOException {
    Random random = Seeds.random(1);
    long[] mapped =
        LongStream.generate(() -> random.nextLong() >>> (8 + random.nextInt(56)))
            .limit(20_000)
            .sorted()
            .toArray();
    LisaSettings settings =
        new LisaSettings(Options.of(new LisaKind(), Map.of("page_capacity", "4")));
    ShardPredictor predictor;
    try (PageFile file = newFile()) {
      int[] starts = ShardPredictor.partition(mapped, settings.modelEntries());
      predictor = ShardPredictor.train(mapped, starts, settings, new PageWriter(file, () -> false));
    }
    long[] probes =
        Arrays.stream(mapped)
            .flatMap(value -> LongStream.of(value - 1, value, value + 1, 2 * value))
            .sorted()
            .toArray();
    long previous = 0;
    for (long probe : probes) {
      int model = predictor.model(probe);
      int shard = predictor.shard(model, probe);
      assertThat(shard).isBetween(0, predictor.shards(model) - 1);
      assertThat(model * CELL + shard).isGreaterThanOrEqualTo(previous);
      previous = model * CELL + shard;
    }
  }

  @Test
  void aFitThatDipsIsMadeMonotone() {
    PiecewiseLinear function =
        PiecewiseLinear.monotone(new double[] {0, 1, 2, 3}, new double[] {0, 5, 4, 7});
    assertThat(Arrays.stream(new double[] {-1, 0.5, 1, 2, 2.5, 9}).map(function::at).toArray())
        .containsExactly(0, 2.5, 5, 5, 6, 7);
  }

  @Test
  void pointsBeyondTheGridMapToTheEdgeOfAnEdgeCell() {
    assertThat(map(-5, -5)).as("two negative factors").isZero();
    assertThat(map(5, 5)).isCloseTo(CELL / 4, within(1L));
    assertThat(map(1e300, 1e300)).isEqualTo(4 * CELL - 1);
  }

  @Test
  void aClippedCornerIsMappedInItsOwnCell() {
    List<Long> ends = new ArrayList<>();
    AREA_GRID.decompose(
        Window.of(new double[] {5, 0}, new double[] {20, 5}),
        (low, high) -> ends.addAll(List.of(low, high)));
    assertThat(ends).containsExactly(0L, CELL / 2 - 1, 2 * CELL, 2 * CELL + CELL / 2 - 1);
  }

  @Test
  void repeatedQuantilesMakeOneBorderAndZeroHasNoSign() {
    double[] borders = GridAxis.quantiles(new double[] {-1, -1, -0.0, -0.0, 0.0, 0.0, 0.0, 3}, 4);
    assertThat(borders).hasSize(3);
    GridAxis axis = GridAxis.of(List.of(borders));
    assertThat(axis.slot(0, -0.0)).isEqualTo(axis.slot(0, 0.0)).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({"2,4", "3,8"})
  void theRadiusDoublesWithTwoToTheDTimesTheNeighbours(int dimensions, int times)
      throws IOException {
    Entries data = DataSet.UNIFORM.generate(dimensions);
    try (SpatialIndex index = LisaFixture.build(directory, data, Map.of())) {
      RadiusLattice lattice = LisaFixture.structure(index).lattice();
      double[] centre = new double[dimensions];
      assertThat(lattice.radius(centre, 5 * times) / lattice.radius(centre, 5))
          .isCloseTo(2, within(1e-9));
    }
  }

  @Test
  void moreNeighboursThanEntriesEndsWithAllOfThem() throws IOException {
    Entries data = onALine(2, 2, 2);
    try (SpatialIndex index = LisaFixture.build(directory, data, Map.of())) {
      Search search = new Search(data.layout());
      Entries found = new Entries(data.layout(), 0);
      search.nearest(index.current(), new double[] {1, 2}, new Window(2), 1000, true);
      search.fill(found, 1000);
      assertThat(found.size()).isEqualTo(3);
      assertThat(search.exhausted()).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "grid_parts,1",
    "grid_parts,65536",
    "cell_pages,1024",
    "shard_pages,1",
    "shard_pages,64",
    "model_shards,1",
    "breakpoints,1",
    "breakpoints,200"
  })
  void extremeOptionsStillAnswerRightly(String option, String value) throws IOException {
    Entries data = DataSet.SPOT_IN_A_CROWD.generate(2);
    try (SpatialIndex index = LisaFixture.build(directory, data, Map.of(option, value))) {
      new BruteForce(data, 1).check(index.current(), 4);
    }
  }

  @Test
  void aGridTooLargeToHoldIsRefused() {
    Entries data = DataSet.FEW.generate(6);
    assertThatThrownBy(() -> LisaFixture.build(directory, data, Map.of("grid_parts", "300")))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("grid_parts = 300");
  }
}
