package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;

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

  @Test
  final void findsEveryTownByAPointQueryOnFewPages() throws IOException {
    Entries data = DataSet.TOWNS.generate(2);
    try (SpatialIndex index = build(data, Map.of())) {
      Search search = new Search(data.layout());
      double[] point = new double[2];
      long missed = 0;
      long pages = 0;
      for (int i = 0; i < data.size(); i++) {
        missed += search.count(index.current(), Window.of(data.point(i, point), point)) > 0 ? 0 : 1;
        pages += search.pagesRead();
      }
      assertThat(missed).isZero();
      assertThat((double) pages / data.size()).isBetween(0.5, 4.0);
    }
  }

  @Test
  final void readsFewPagesForNeighboursAndNoneTwice() throws IOException {
    Entries data = DataSet.TOWNS.generate(2);
    try (SpatialIndex index = build(data, Map.of())) {
      Window all = new Window(2);
      long total = Search.estimate(index.current(), all).pages();
      Search search = new Search(data.layout());
      Entries found = new Entries(data.layout(), 0);
      search.nearest(index.current(), new double[] {2.35, 48.85}, all, 10, true);
      search.fill(found, 10);
      assertThat(search.pagesRead()).isBetween(1L, 16L);
      while (!search.exhausted()) {
        search.fill(found, 2000);
      }
      assertThat(search.pagesRead()).isEqualTo(total);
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
  final void stopsWhenCancelled() {
    Entries data = DataSet.UNIFORM.generate(2);
    IndexDefinition definition =
        IndexDefinition.of(UUID.randomUUID(), kind, data.layout(), variant);
    assertThatThrownBy(() -> SpatialIndex.build(home(definition), definition, data, () -> true))
        .isInstanceOf(CancellationException.class);
  }
}
