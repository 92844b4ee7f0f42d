package org.pglsi.index.sprig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.index.ChangingTable;
import org.pglsi.index.DataSet;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.Search;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.spi.Options;
import org.pglsi.index.store.PageList;

/** Wrong models would still give right answers, so these tests hold the models to their job. */
class SprigLearningTest {
  private static final Entries TOWNS = DataSet.TOWNS.generate(2);

  @TempDir Path directory;

  private static Layout chosen(Entries data, Map<String, String> options) {
    SprigSettings settings = new SprigSettings(Options.of(new SprigKind(), options));
    return LayoutSearch.cheapest(data, settings, () -> {});
  }

  private SpatialIndex build(Entries data, Map<String, String> options) throws IOException {
    UUID id = UUID.randomUUID();
    IndexDefinition definition = IndexDefinition.of(id, "sprig", data.layout(), options);
    return SpatialIndex.build(directory.resolve(id.toString()), definition, data, () -> false);
  }

  /** Equation 20, averaged over the towns. */
  private static double meanError(IhTree model) {
    long sum = 0;
    for (int i = 0; i < TOWNS.size(); i++) {
      int predicted = model.predict(TOWNS.axis(0)[i], TOWNS.axis(1)[i]);
      int real = model.locate(TOWNS.axis(0)[i], TOWNS.axis(1)[i]);
      sum += Math.abs(Cell.column(predicted) - Cell.column(real));
      sum += Math.abs(Cell.row(predicted) - Cell.row(real));
    }
    return (double) sum / TOWNS.size();
  }

  /** Guessing the middle of the right leaf would be off by eight cells. */
  @ParameterizedTest
  @ValueSource(strings = {"ih", "ih_plus", "compressed"})
  void predictionsAreCloseWhereAStraightLineIsFarOff(String name) {
    Layout layout = new CostModel(TOWNS, 100, 256).layout(256, 256);
    assertThat(meanError(SprigErrataTest.model(name, layout, 16))).isLessThan(3);
    assertThat(meanError(SprigErrataTest.model(name, layout, 256))).isGreaterThan(20);
  }

  @Test
  void compressionSavesSpaceAndChangesNoPrediction() {
    Layout layout = new CostModel(TOWNS, 100, 256).layout(210, 70);
    IhTree plain = SprigErrataTest.model("ih_plus", layout, 4);
    IhTree compressed = SprigErrataTest.model("compressed", layout, 4);
    assertThat(compressed.bytes()).isLessThan(plain.bytes() / 2);
    assertThat(plain.bytes()).isLessThan(SprigErrataTest.model("ih", layout, 4).bytes() / 2);
    for (int i = 0; i < TOWNS.size(); i += 7) {
      double x = TOWNS.axis(0)[i];
      double y = TOWNS.axis(1)[i];
      assertThat(compressed.predict(x, y)).isEqualTo(plain.predict(x, y));
    }
  }

  private static int cells(Layout layout) {
    return layout.xs().parts() * layout.ys().parts();
  }

  @Test
  void theCostModelFollowsTheWorkloadAndTheData() {
    // Fixed, since the size of the diagonal's grid varies widely from one draw to the next.
    Entries uniform = DataSet.UNIFORM.fixed(2);
    int usual = cells(chosen(uniform, Map.of()));
    assertThat(uniform.size() / usual).isBetween(800, 2000);
    assertThat(cells(chosen(uniform, Map.of("window_entries", "5000")))).isLessThan(usual);
    Map<String, String> smallPages = Map.of("page_capacity", "16");
    int finer = cells(chosen(uniform, smallPages));
    assertThat(finer).isGreaterThan(2 * usual);
    assertThat(cells(chosen(DataSet.DIAGONAL.fixed(2), smallPages))).isGreaterThan(3 * finer);
    assertThat(chosen(uniform, Map.of("grid_columns", "3")).xs().parts()).isEqualTo(3);
  }

  @Test
  void theLayoutIsRepeatableAndKeepsCellsHalfAPageFull() throws IOException {
    try (SpatialIndex first = build(TOWNS, Map.of());
        SpatialIndex second = build(TOWNS, Map.of())) {
      Sprig sprig = (Sprig) first.current().structure();
      assertThat(second.current().structure().describe()).isEqualTo(sprig.describe());
      assertThat(TOWNS.size() / sprig.occupiedCells()).isBetween(128, 1500);
    }
  }

  /** Page boxes cannot make up for the pivot here: the query is counted before they are tested. */
  @Test
  void thePivotSinglesOutThePagesOfACrowdedCell() throws IOException {
    Entries line = DataSet.DIAGONAL.generate(2);
    try (SpatialIndex index = build(line, Map.of("grid_columns", "1", "grid_rows", "1"))) {
      Search search = new Search(line.layout());
      for (int i = 0; i < line.size(); i += 97) {
        double[] point = line.point(i, new double[2]);
        int[] offered = {0};
        index
            .current()
            .structure()
            .point(Window.of(point, point), (pages, from, to) -> offered[0] += to - from);
        assertThat(offered[0]).isBetween(1, 2);
        search.nearest(index.current(), point, new Window(2), 10, true);
        search.fill(new Entries(line.layout(), 0), 10);
        assertThat(search.pagesRead()).isBetween(1L, 2L);
      }
    }
  }

  /** Rings around a point inside the cell would have boxes that cover it several times. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theBoxesOfACellsRingsHardlyOverlap(boolean inserted) throws IOException {
    Entries square = DataSet.UNIFORM.generate(2);
    square.resize(inserted ? 10 : 800);
    Map<String, String> oneCell =
        Map.of("grid_columns", "1", "grid_rows", "1", "page_capacity", "96");
    try (SpatialIndex index = build(square, oneCell)) {
      if (inserted) {
        ChangingTable table = new ChangingTable(index, square);
        table.mix(DataSet.UNIFORM.generate(2), 790, 0);
        table.update();
      }
      PageList pages = ((Sprig) index.current().structure()).rows().get(0).segment(0).pages;
      double area = 0;
      for (int i = 0; i < pages.size(); i++) {
        area += (pages.high(i, 0) - pages.low(i, 0)) * (pages.high(i, 1) - pages.low(i, 1));
      }
      double[] box = index.current().bounds();
      assertThat(pages.size()).isGreaterThan(8);
      assertThat(area / ((box[2] - box[0]) * (box[3] - box[1]))).isLessThan(1.1);
    }
  }

  /** Most cells of this grid are empty, and updates fill and empty them. */
  @Test
  void aSparseGridAnswersAsBruteForceDoes() throws IOException {
    Entries line = DataSet.DIAGONAL.generate(2);
    line.resize(1500);
    try (SpatialIndex index = build(line, Map.of("grid_columns", "300", "grid_rows", "200"))) {
      ChangingTable table = new ChangingTable(index, line);
      for (int round = 0; round < 3; round++) {
        table.mix(DataSet.SKEWED.generate(2), 300, 600);
        table.update();
        table.check(4);
      }
    }
  }

  @Test
  void aThirdDimensionIsRefused() {
    assertThatThrownBy(() -> build(DataSet.FEW.generate(3), Map.of()))
        .hasMessage("sprig takes at most 2 dimensions, not 3");
  }
}
