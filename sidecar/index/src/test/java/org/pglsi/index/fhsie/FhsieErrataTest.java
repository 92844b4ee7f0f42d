package org.pglsi.index.fhsie;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.pglsi.index.BruteForce;
import org.pglsi.index.ChangingTable;
import org.pglsi.index.DataSet;
import org.pglsi.index.Search;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.spi.Options;
import org.pglsi.testing.Seeds;

/** The places where the paper, taken at its word, loses rows or hangs. */
class FhsieErrataTest extends FhsieFixture {
  @ParameterizedTest
  @CsvSource({"0,1", "1500,1", "1700,2", "2000000,3", "8000000,3", "16000000,4", "256000000,4"})
  void theHeightIsTheLeastWhoseRatioIsUnderTwo(int entries, int height) {
    Settings settings = Settings.of(Options.of(new FhsieKind(), Map.of("page_capacity", "100")));
    assertThat(settings.heightFor(entries)).isEqualTo(height);
  }

  @Test
  void neighboursAreFoundFromAnEmptyWindowAndInsideTheCircle() throws IOException {
    Entries data = new Entries(DataSet.layout(2), 0);
    for (int i = 0; i < 400; i++) {
      // A square around the origin takes in the diagonal spot first, but the other is nearer.
      DataSet.add(data, i % 2 == 0 ? new double[] {1, 1} : new double[] {-1.2, 0}, i);
    }
    DataSet.add(data, new double[] {-1e6, -1e6}, 400);
    try (SpatialIndex index = build(data, Map.of("page_capacity", "8"))) {
      BruteForce oracle = new BruteForce(data, 1);
      for (int k : new int[] {1, 200, 201, 500}) {
        oracle.checkNearest(index.current(), new double[2], new Window(2), k);
        oracle.checkNearest(index.current(), new double[] {-1e6, -1e6}, new Window(2), k);
      }
    }
  }

  @Test
  void theGridHasWholeColumnsOfAtLeastThePercentileRadius() throws IOException {
    try (SpatialIndex index = build(DataSet.UNIFORM.generate(2), Map.of())) {
      double[] radii =
          bottomModels(index).stream()
              .flatMapToDouble(all -> IntStream.range(0, all.count()).mapToDouble(all::radius))
              .sorted()
              .toArray();
      double[] bounds = index.current().bounds();
      double extent = bounds[2] - bounds[0];
      int columns = (int) (extent / radii[(radii.length - 1) * 95 / 100]);
      GridShape grid = structure(index).grid;
      assertThat(grid.columns(0)).isEqualTo(columns).isGreaterThan(5);
      for (int column = 0; column < columns; column++) {
        double nearItsEnd = bounds[0] + (column + 0.999) * extent / columns;
        assertThat(grid.column(0, nearItsEnd)).isEqualTo(column);
      }
      assertThat(grid.column(0, Double.MAX_VALUE)).isEqualTo(columns - 1);
      assertThat(grid.column(0, -Double.MAX_VALUE)).isZero();
    }
  }

  @Test
  void radiiOfZeroGiveABoundedGrid() throws IOException {
    Entries data = DataSet.LATTICE.generate(2);
    try (SpatialIndex index = build(data, Map.of("page_capacity", "4", "radius_percentile", "1"))) {
      assertThat(structure(index).leaf(0).radius(0)).isZero();
      assertThat(structure(index).grid.wideCell()).isBetween(4, 4 * 13 * 13);
      new BruteForce(data, 1).check(index.current(), 4);
    }
  }

  @Test
  void equalFirstCoordinatesStraddleBlocks() throws IOException {
    Entries data = DataSet.VERTICAL.generate(2);
    data.resize(3000);
    try (SpatialIndex index = build(data, Map.of("page_capacity", "4", "height", "1"))) {
      assertThat(structure(index).leaf(0).blockCount(0)).isGreaterThan(1);
      Search search = new Search(data.layout());
      double[] point = new double[2];
      for (int i = 0; i < data.size(); i++) {
        assertThat(search.count(index.current(), Window.of(data.point(i, point), point))).isOne();
      }
    }
  }

  /** One epoch leaves the centres moving, and a lattice has ties and repeated seeds. */
  @ParameterizedTest
  @EnumSource(names = {"LATTICE", "CLUSTERED", "ADJACENT_DOUBLES", "HUGE", "TINY"})
  void entriesLieInTheCircleOfTheirFinalCentreAndNoClusterIsEmpty(DataSet set) throws IOException {
    Entries data = set.generate(2);
    try (SpatialIndex index = build(data, Map.of("epochs", "1", "page_capacity", "16"))) {
      index.verify();
      Fhsie fhsie = structure(index);
      Set<Integer> used = new HashSet<>();
      double[] point = new double[2];
      for (int i = 0; i < data.size(); i++) {
        int id = fhsie.locate(data.point(i, point), Fhsie.UNCOUNTED);
        used.add(id);
        Leaf leaf = fhsie.leaf(Fhsie.leafOf(id));
        assertThat(leaf.circleMeets(Fhsie.clusterOf(id), Window.of(point, point))).isTrue();
      }
      assertThat(used).hasSize(bottomModels(index).stream().mapToInt(Clusters::count).sum());
    }
  }

  @Test
  void aClusterThatOutgrowsItsCellsIsListedOnceAndShrinksBack() throws IOException {
    Entries data = new Entries(DataSet.layout(2), 0);
    Random random = Seeds.random(1);
    for (int i = 0; i < 30_000; i++) {
      DataSet.add(data, new double[] {random.nextDouble(), random.nextDouble()}, i);
    }
    try (SpatialIndex index = build(data, Map.of("page_capacity", "4"))) {
      Fhsie fhsie = structure(index);
      double[] all = {-9, -9, 9, 9};
      int wide = fhsie.grid.wideCell();
      assertThat(fhsie.grid.listings(7, all)).containsExactly(Listing.of(wide, 7, 0));
      double[] far = {1e300, 1e300};
      int id = fhsie.locate(far, Fhsie.UNCOUNTED);
      ChangingTable table = new ChangingTable(index, data);
      table.insert(far);
      table.insert(-1e300, -1e300);
      table.update();
      CellLists cells = structure(index).cells().get(wide / CellLists.CELLS);
      assertThat(Arrays.copyOfRange(cells.words(), cells.start(wide), cells.end(wide)))
          .containsExactly(Listing.of(wide, id, 0));
      table.check(4);
      table.delete(table.size() - 1);
      table.delete(table.size() - 1);
      table.update();
      assertThat(CellLists.sizeOf(structure(index).cells(), wide)).isZero();
      assertThat(structure(index).leaf(Fhsie.leafOf(id)).radius(Fhsie.clusterOf(id)))
          .isLessThan(0.1);
      table.check(1);
    }
  }
}
