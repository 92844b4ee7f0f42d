package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.index.data.Coordinates;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Filter;
import org.pglsi.index.shape.AnyBox;

/** A table that is mostly NULL costs a query nothing, even one that keeps NaN. */
class OddPagesTest {
  private static final double[] NULL = {Coordinates.NULL, Coordinates.NULL};
  private static final double[] EMPTY_POINT = {Double.NaN, Coordinates.NULL};
  private static final double[] NAN = {Double.NaN, 1};

  @Test
  void pagesThatCannotMatchAreNeitherReadNorEstimated(@TempDir Path home) throws IOException {
    Entries data = new Entries(DataSet.layout(2), 0);
    DataSet.add(data, new double[] {50, 50}, 0);
    for (int i = 1; i <= 20_000; i++) {
      DataSet.add(data, i % 200 == 0 ? NAN : i % 2 == 0 ? NULL : EMPTY_POINT, i);
    }
    IndexDefinition definition =
        IndexDefinition.of(UUID.randomUUID(), "lisa", data.layout(), Map.of());
    try (SpatialIndex index =
        SpatialIndex.build(home.resolve("i"), definition, data, () -> false)) {
      Window all = new Window(2);
      Window square = Window.of(new double[] {0, 0}, new double[] {9, 9});
      Window crossed = Window.of(new double[] {9, 9}, new double[] {0, 0});
      Window strip = new Window(2);
      strip.set(0, 0, 9);
      Search search = new Search(data.layout());
      for (Filter filter :
          List.of(
              new Filter(all).set(square, null, true),
              new Filter(all).set(crossed, null, true),
              new Filter(all).set(strip, null, true),
              new Filter(all).set(all, new AnyBox(List.of(square, strip)), true))) {
        Entries found = new Entries(data.layout(), 0);
        search.select(index.current(), filter, true);
        search.fill(found, 1000);
        assertThat(found.size()).isEqualTo(100);
        assertThat(search.pagesRead()).isEqualTo(1);
        assertThat(Search.estimate(index.current(), filter).rows()).isEqualTo(100);
      }
      assertThat(search.count(index.current(), all)).isEqualTo(20_001);
      assertThat(search.pagesRead()).isZero();
    }
  }
}
