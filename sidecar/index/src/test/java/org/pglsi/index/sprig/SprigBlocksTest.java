package org.pglsi.index.sprig;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.index.ChangingTable;
import org.pglsi.index.DataSet;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.Block;
import org.pglsi.testing.Seeds;

/** What SPRIG+ stores, and how little of it an update rewrites. */
class SprigBlocksTest {
  private static final UUID BUILD = new UUID(1, 2);

  @TempDir Path home;

  private Path directory() {
    return home.resolve("index");
  }

  private SpatialIndex build(Entries data, Map<String, String> options) throws IOException {
    IndexDefinition definition = IndexDefinition.of(BUILD, "sprig", data.layout(), options);
    return SpatialIndex.build(directory(), definition, data, () -> false);
  }

  private static Sprig sprig(SpatialIndex index) {
    return (Sprig) index.current().structure();
  }

  @ParameterizedTest
  @ValueSource(strings = {"ih", "ih_plus", "compressed"})
  void theModelComesBackAsItWasFitted(String name) throws IOException {
    Entries data = DataSet.SKEWED.generate(2);
    IhTree fitted;
    try (SpatialIndex index = build(data, Map.of("model", name, "leaf_span", "2"))) {
      IhTree model = sprig(index).model();
      fitted = SprigErrataTest.model(name, new Layout(model.xs, model.ys), 2);
    }
    try (SpatialIndex index = SpatialIndex.open(directory(), BUILD)) {
      IhTree stored = sprig(index).model();
      assertThat(stored.isStored()).isTrue();
      assertThat(stored).hasSameClassAs(fitted);
      assertThat(stored.height).isPositive();
      assertThat(stored.words()).isEqualTo(fitted.words());
    }
  }

  @Test
  void anInsertRewritesOneSegmentAndThePathToIt() throws IOException {
    Entries data = DataSet.UNIFORM.generate(2);
    build(data, Map.of("page_capacity", "4", "grid_columns", "100", "grid_rows", "5")).close();
    try (SpatialIndex index = SpatialIndex.open(directory(), BUILD)) {
      Set<Long> before = new HashSet<>();
      sprig(index).forEachBlock(block -> before.add(block.id()));
      ChangingTable table = new ChangingTable(index, data);
      table.insert(0.5, 0.5);
      table.update();
      List<Block> written = new ArrayList<>();
      sprig(index).forEachBlock(written::add);
      written.removeIf(block -> before.contains(block.id()));
      assertThat(written)
          .map(block -> block.getClass().getSimpleName())
          .containsExactly("Sprig", "BlockTable", "Row", "Segment");
      assertThat(((Segment) written.get(3)).pages.size())
          .isLessThanOrEqualTo(Row.SEGMENT_PAGES + 1);
    }
  }

  @Test
  void theRootsTotalsFollowUpdates() throws IOException {
    Entries line = DataSet.DIAGONAL.generate(2);
    line.resize(1500);
    Map<String, String> options =
        Map.of("page_capacity", "4", "grid_columns", "200", "grid_rows", "150");
    try (SpatialIndex index = build(line, options)) {
      ChangingTable table = new ChangingTable(index, line);
      for (int round = 0; round < 3; round++) {
        table.mix(DataSet.SKEWED.generate(2), 300, 600);
        table.update();
        Entries rows = table.rows();
        Set<Integer> cells = new HashSet<>();
        for (int i = 0; i < rows.size(); i++) {
          cells.add(sprig(index).model().locate(rows.axis(0)[i], rows.axis(1)[i]));
        }
        int[] pages = {0};
        sprig(index).forEachPageList(list -> pages[0] += list.size());
        assertThat(sprig(index).describe())
            .contains("(" + cells.size() + " occupied)")
            .endsWith(" " + pages[0] + " pages");
      }
    }
  }

  @Test
  void builtAndUpdatedPagesAscendOnTheirLongestAxis() throws IOException {
    Entries data = DataSet.CLUSTERED.generate(2);
    try (SpatialIndex index = build(data, Map.of())) {
      ChangingTable table = new ChangingTable(index, data);
      table.mix(data, 100, 100);
      table.update();
      index.checkpoint();
      byte[] file = Files.readAllBytes(directory().resolve("pages"));
      sprig(index)
          .forEachPageList(
              pages -> {
                for (int page = 0; page < pages.size(); page++) {
                  double width = pages.high(page, 0) - pages.low(page, 0);
                  double height = pages.high(page, 1) - pages.low(page, 1);
                  // Byte 6 of a page is 1 plus its sorted axis.
                  int sorted = file[(int) (pages.ref(page) >>> 28) * 16 + 6] - 1;
                  assertThat(sorted).isEqualTo(height > width ? 1 : 0);
                }
              });
    }
  }

  @ParameterizedTest
  @CsvSource({
    "CLUSTERED, ih_plus, 300",
    "SKEWED, ih, 40",
    "DIAGONAL, compressed, 500",
    "UNIFORM, compressed, 3",
    "SPOT_IN_A_CROWD, ih_plus, 9"
  })
  void theDocumentedRoutingOffersTheSamePages(DataSet set, String model, String side)
      throws IOException {
    Entries data = set.generate(2);
    Map<String, String> options =
        Map.of("model", model, "page_capacity", "8", "grid_columns", side, "grid_rows", side);
    Random random = Seeds.random(5);
    try (SpatialIndex index = build(data, options)) {
      ChangingTable table = new ChangingTable(index, data);
      table.mix(data, 300, 300);
      table.update();
      Sprig sprig = sprig(index);
      DocumentedReader reader = new DocumentedReader(sprig.root());
      for (int i = 0; i < 300; i++) {
        double[] low = data.point(random.nextInt(data.size()), new double[2]);
        double extent = i % 3 == 0 ? 0 : Math.scalb(random.nextDouble(), -random.nextInt(12));
        Window window = Window.of(low, new double[] {low[0] + extent, low[1] + extent});
        List<Long> offered = new ArrayList<>();
        sprig.window(
            window,
            (pages, from, to) -> {
              for (int page = from; page < to; page++) {
                offered.add(pages.ref(page));
              }
            });
        assertThat(reader.pagesOf(window)).isEqualTo(offered);
        assertThat(reader.predict(low[0], low[1])).isEqualTo(sprig.model().predict(low[0], low[1]));
      }
    }
  }
}
