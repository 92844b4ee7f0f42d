package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.locationtech.jts.io.ParseException;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Filter;
import org.pglsi.index.store.IndexFileException;
import org.pglsi.index.store.PageList;

/** What every kind and variant of index must do. Each has a subclass, and skips no case. */
public abstract class IndexContract {
  @TempDir protected Path directory;

  private final String kind;
  private final Map<String, String> variant;

  protected IndexContract(String kind, Map<String, String> variant) {
    this.kind = kind;
    this.variant = variant;
  }

  /** Builds this variant from a copy of {@code data}. */
  protected final SpatialIndex build(Entries data, Map<String, String> extra) throws IOException {
    Map<String, String> options = new HashMap<>(variant);
    options.putAll(extra);
    Entries copy = new Entries(data.layout(), data.size());
    copy.addRange(data, 0, data.size());
    IndexDefinition definition =
        IndexDefinition.of(UUID.randomUUID(), kind, data.layout(), options);
    return SpatialIndex.build(home(definition), definition, copy, () -> false);
  }

  private Path home(IndexDefinition definition) {
    return directory.resolve(definition.buildId().toString());
  }

  private void checkBuiltAndReopened(Entries data, Map<String, String> extra) throws IOException {
    try (SpatialIndex built = build(data, extra);
        SpatialIndex reopened =
            SpatialIndex.open(home(built.definition()), built.definition().buildId())) {
      int rounds = data.size() > 40_000 ? 6 : 16;
      new BruteForce(data, 1).check(built.current(), rounds);
      new BruteForce(data, 2).check(reopened.current(), rounds);
      SketchCover.check(reopened.current(), data);
      assertThat(reopened.current().structure().describe())
          .isEqualTo(built.current().structure().describe());
    }
  }

  @ParameterizedTest
  @EnumSource
  final void answersAsBruteForceDoes(DataSet set) throws IOException {
    checkBuiltAndReopened(set.generate(2), Map.of());
  }

  @ParameterizedTest
  @CsvSource({"CLUSTERED,4", "LATTICE,5", "EVERY_MAGNITUDE,7", "UNIFORM,4095"})
  final void answersWithAnyPageCapacity(DataSet set, String capacity) throws IOException {
    checkBuiltAndReopened(set.generate(2), Map.of("page_capacity", capacity));
  }

  @ParameterizedTest
  @CsvSource({"CLUSTERED,3", "ODD_VALUES,3", "LATTICE,4", "HUGE,5", "UNIFORM,6", "EMPTY,6"})
  final void answersInMoreDimensionsOrRefusesThem(DataSet set, int dimensions) throws IOException {
    Entries data = set.generate(dimensions);
    if (dimensions <= IndexKinds.named(kind).maxDimensions()) {
      checkBuiltAndReopened(data, Map.of());
    } else {
      assertThatThrownBy(() -> build(data, Map.of())).hasMessageContaining("dimensions");
    }
  }

  /** How many model pages or blocks there are that the kind's queries may report. */
  protected long countedModelPages(SpatialIndex index) {
    return index.current().structure().modelPages().length;
  }

  @Test
  final void findsEveryTownByAPointQueryOnFewPages() throws IOException {
    Entries data = DataSet.TOWNS.generate(2);
    try (SpatialIndex index = build(data, Map.of())) {
      Search search = new Search(data.layout());
      double[] point = new double[2];
      long missed = 0;
      long pages = 0;
      long modelPages = 0;
      for (int i = 0; i < data.size(); i++) {
        missed += search.count(index.current(), Window.of(data.point(i, point), point)) > 0 ? 0 : 1;
        pages += search.entryPagesRead();
        modelPages += search.modelPagesRead();
      }
      assertThat(missed).isZero();
      assertThat((double) pages / data.size()).isBetween(0.5, 4.0);
      if (countedModelPages(index) == 0) {
        assertThat(modelPages).isZero();
      } else {
        assertThat((double) modelPages / data.size()).isBetween(1.0, 6.0);
      }
    }
  }

  @Test
  final void readsFewPagesForNeighboursAndNoneTwice() throws IOException {
    Entries data = DataSet.TOWNS.generate(2);
    try (SpatialIndex index = build(data, Map.of())) {
      Window all = new Window(2);
      long total = index.current().contents.pageLists().stream().mapToLong(PageList::size).sum();
      Search search = new Search(data.layout());
      Entries found = new Entries(data.layout(), 0);
      search.nearest(index.current(), new double[] {2.35, 48.85}, all, 10, true);
      search.fill(found, 10);
      assertThat(search.entryPagesRead()).isBetween(1L, 16L);
      while (!search.exhausted()) {
        search.fill(found, 2000);
      }
      assertThat(search.entryPagesRead()).isEqualTo(total);
      assertThat(search.modelPagesRead())
          .isEqualTo(search.pagesRead() - total)
          .isLessThanOrEqualTo(countedModelPages(index));
    }
  }

  /** 14,000 entries share one spot, on more than 800 pages. */
  @ParameterizedTest
  @CsvSource({"0.5,0.5", "0.5003,0.4996"})
  final void readsFewPagesOfALargeTie(double x, double y) throws IOException {
    Entries data = DataSet.SPOT_IN_A_CROWD.generate(2);
    try (SpatialIndex index = build(data, Map.of("page_capacity", "16"))) {
      Search search = new Search(data.layout());
      double[] origin = {x, y};
      for (boolean onSphere : new boolean[] {false, true}) {
        if (onSphere) {
          search.nearestOnSphere(index.current(), origin, new Filter(new Window(2)), 3);
        } else {
          search.nearest(index.current(), origin, new Window(2), 3, true);
        }
        Entries found = new Entries(data.layout(), 0);
        search.fill(found, 3);
        search.fill(found, 30);
        assertThat(Arrays.copyOf(found.axis(0), found.size())).hasSize(33).containsOnly(0.5);
        assertThat(search.entryPagesRead()).isLessThan(20);
        while (!search.exhausted()) {
          search.trim();
          search.fill(found, 5000);
        }
        assertThat(Arrays.stream(found.rowIds(), 0, found.size()).distinct().count())
            .isEqualTo(found.size())
            .isEqualTo(data.size());
      }
    }
  }

  @Test
  final void estimatesRowsWithinAFifth() throws IOException {
    Entries data = DataSet.TOWNS.generate(2);
    try (SpatialIndex index = build(data, Map.of())) {
      Window europe = Window.of(new double[] {0, 44}, new double[] {12, 52});
      double rows = (double) new BruteForce(data, 1).inside(europe).count();
      assertThat(Search.estimate(index.current(), europe).rows()).isBetween(0.8 * rows, 1.2 * rows);
    }
  }

  @Test
  final void answersShapesAndOnASphereAsBruteForceDoes() throws IOException, ParseException {
    Entries data = Globe.awkward(1200);
    try (SpatialIndex index = build(data, Map.of("page_capacity", "8"))) {
      new FilterOracle(data, 1).check(index.current(), 12);
      ChangingTable table = new ChangingTable(index, data);
      table.mix(DataSet.LATTICE.generate(2), 400, 300);
      table.update();
      new FilterOracle(table.rows(), 2).check(index.current(), 12);
      SketchCover.check(index.current(), table.rows());
    }
  }

  @ParameterizedTest
  @CsvSource({"EMPTY,2", "HUGE,2", "ONE_SPOT,2", "ODD_VALUES,3"})
  final void answersShapesOnDegenerateData(DataSet set, int dimensions)
      throws IOException, ParseException {
    Entries data = first(300, set, Math.min(dimensions, IndexKinds.named(kind).maxDimensions()));
    try (SpatialIndex index = build(data, Map.of("page_capacity", "8"))) {
      new FilterOracle(data, 3).check(index.current(), 12);
    }
  }

  @Test
  final void spendsFewPagesOnShapesAndOnASphere() throws IOException {
    try (SpatialIndex index = build(Globe.even(8000), Map.of("page_capacity", "8"))) {
      ShapeCosts.aPolygonTestsOnlyThePagesOnItsOutline(index.current());
      ShapeCosts.neighboursOnASphereTakeFewPages(index.current());
      ShapeCosts.boxesAreEstimatedTogether(index.current());
    }
  }

  @Test
  final void stopsWhenCancelled() {
    Entries data = DataSet.UNIFORM.generate(2);
    IndexDefinition definition =
        IndexDefinition.of(UUID.randomUUID(), kind, data.layout(), variant);
    assertThatThrownBy(() -> SpatialIndex.build(home(definition), definition, data, () -> true))
        .isInstanceOf(CancellationException.class);
  }

  private static Entries first(int rows, DataSet set, int dimensions) {
    Entries data = set.generate(dimensions);
    data.resize(Math.min(rows, data.size()));
    return data;
  }

  private SpatialIndex reopen(SpatialIndex index) throws IOException {
    index.close();
    return SpatialIndex.open(home(index.definition()), index.definition().buildId());
  }

  @ParameterizedTest
  @CsvSource({
    "UNIFORM,UNIFORM,2,32",
    "CLUSTERED,EVERY_MAGNITUDE,2,5",
    "TINY,HUGE,2,16",
    "ODD_VALUES,ODD_VALUES,2,7",
    "UNIFORM,ONE_SPOT,2,9",
    "ONE_SPOT,LATTICE,2,16",
    "LATTICE,LATTICE,2,4",
    "EMPTY,CLUSTERED,2,8",
    "SKEWED,CLUSTERED,3,11"
  })
  final void growsChurnsAndEmptiesAsBruteForceDoes(
      DataSet start, DataSet added, int wantedDimensions, String capacity) throws IOException {
    int dimensions = Math.min(wantedDimensions, IndexKinds.named(kind).maxDimensions());
    Entries data = first(1500, start, dimensions);
    Entries places = added.generate(dimensions);
    try (SpatialIndex index = build(data, Map.of("page_capacity", capacity))) {
      ChangingTable table = new ChangingTable(index, data);
      int[][] insertsAndDeletes = {{1, 0}, {700, 50}, {0, 1}, {3, 3}, {900, 100}, {400, 600}};
      for (int[] batch : insertsAndDeletes) {
        table.mix(places, batch[0], batch[1]);
        table.update();
        table.check(2);
      }
      while (table.size() > 0) {
        table.mix(places, 0, 900);
        table.update();
        table.check(1);
      }
      table.mix(places, 300, 0);
      table.update();
      index.checkpoint();
      try (SpatialIndex reopened = reopen(index)) {
        new ChangingTable(reopened, table.rows()).check(4);
      }
    }
  }

  @Test
  final void halfReadCursorsOutliveUpdatesCheckpointsRelearningAndClosing() throws IOException {
    Entries data = first(3000, DataSet.UNIFORM, 2);
    SpatialIndex index = build(data, Map.of("page_capacity", "16"));
    ChangingTable table = new ChangingTable(index, data);
    table.mix(data, 300, 300);
    table.update();
    Entries seen = table.rows();
    IndexVersion pinned = index.acquire();
    Search[] cursors = {new Search(data.layout()), new Search(data.layout())};
    Entries[] found = {new Entries(data.layout(), 0), new Entries(data.layout(), 0)};
    cursors[0].window(pinned, new Window(2), true);
    cursors[1].nearest(pinned, new double[2], new Window(2), 10, true);
    for (int round = 0; round < 6; round++) {
      cursors[0].fill(found[0], 300);
      cursors[1].fill(found[1], 300);
      table.mix(data, 400, 400);
      table.update();
      if (round == 4) {
        index.relearn(() -> false);
      } else if (round % 2 == 1) {
        index.checkpoint();
      }
    }
    table.check(2);
    index.close();
    for (int i = 0; i < cursors.length; i++) {
      cursors[i].fill(found[i], seen.size());
      assertThat(new BruteForce(seen, 1).identify(found[i]))
          .hasSize(seen.size())
          .doesNotHaveDuplicates();
    }
    pinned.release();
  }

  @Test
  final void reopensAtTheLastCheckpointAndGoesOn() throws IOException {
    Entries data = first(2000, DataSet.ODD_VALUES, 2);
    SpatialIndex index = build(data, Map.of("page_capacity", "16"));
    for (int life = 0; life < 2; life++) {
      ChangingTable table = new ChangingTable(index, data);
      table.mix(data, 200, 200);
      table.update();
      Mark mark = index.checkpoint();
      data = table.rows();
      for (int round = 0; round < 4; round++) {
        table.mix(data, 200, 200);
        table.update();
      }
      assertThat(index.durableMark()).isEqualTo(mark).isNotEqualTo(index.current().mark());
      index = reopen(index);
      assertThat(index.current().mark()).isEqualTo(mark);
      new ChangingTable(index, data).check(2);
    }
    index.close();
  }

  /** The pinned version, the durable one, the current one and the next make four copies. */
  @Test
  final void reusesSpaceWhileAnOldVersionIsPinned() throws IOException {
    Entries data = first(2000, DataSet.UNIFORM, 2);
    try (SpatialIndex index = build(data, Map.of())) {
      long fresh = index.sizeBytes();
      IndexVersion pinned = index.acquire();
      ChangingTable table = new ChangingTable(index, data);
      for (int round = 0; round < 30; round++) {
        table.mix(data, 100, 100);
        table.update();
        if (round % 10 == 0) {
          index.checkpoint();
        }
      }
      assertThat(index.sizeBytes()).isLessThan(6 * fresh);
      new BruteForce(data, 1).check(pinned, 2);
      pinned.release();
      assertThat(index.wantsRelearning()).isTrue();
      index.relearn(() -> false);
      assertThat(index.sizeBytes()).isLessThan(fresh * 12 / 10);
      table.check(2);
    }
  }

  @Test
  final void verifyFindsAFlippedBitInEitherFile() throws IOException {
    try (SpatialIndex index = build(first(1000, DataSet.UNIFORM, 2), Map.of())) {
      for (String name : new String[] {"manifest", "pages"}) {
        Path file = home(index.definition()).resolve(name);
        byte[] whole = Files.readAllBytes(file);
        byte[] flipped = whole.clone();
        flipped[flipped.length / 2] ^= 1;
        Files.write(file, flipped);
        assertThatThrownBy(index::verify)
            .isInstanceOf(IndexFileException.class)
            .hasMessageContaining(name);
        Files.write(file, whole);
        index.verify();
      }
    }
  }
}
