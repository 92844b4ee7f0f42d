package org.pglsi.index.fhsie;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pglsi.index.ChangingTable;
import org.pglsi.index.DataSet;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.testing.Seeds;

/** A reader that knows only docs/fhsie.md finds the same pages as the index. */
class FhsieBlocksTest extends FhsieFixture {
  @ParameterizedTest
  @CsvSource({
    "mx,UNIFORM,2,0",
    "mxc,UNIFORM,2,0",
    "t,UNIFORM,2,0",
    "mx,CLUSTERED,3,2",
    "mxc,LATTICE,2,1",
    "t,HUGE,4,3"
  })
  void theIndexRoutesAsDocumented(String storage, DataSet set, int dimensions, int height)
      throws IOException {
    Entries data = set.generate(dimensions);
    Map<String, String> options =
        Map.of("storage", storage, "height", Integer.toString(height), "page_capacity", "4");
    try (SpatialIndex index = build(data, options)) {
      // These make overflow lists, broken runs of ids and, in a fine grid, a wide cluster.
      ChangingTable table = new ChangingTable(index, data);
      for (int i = 0; i < 300; i++) {
        table.insert(data.point(i < 30 ? 0 : i, new double[dimensions]));
      }
      double[] far = new double[dimensions];
      Arrays.fill(far, 1e300);
      table.insert(far.clone());
      Arrays.fill(far, -1e300);
      table.insert(far.clone());
      table.update();
      Fhsie fhsie = structure(index);
      if (set == DataSet.UNIFORM) {
        assertThat(fhsie.hasWideClusters()).isTrue();
      }
      DocumentedReader reader = new DocumentedReader(fhsie.root(), dimensions);
      Random random = Seeds.random(1);
      for (int query = 0; query < 200; query++) {
        double[] low = data.point(query, new double[dimensions]);
        Window point = Window.of(low, low);
        assertThat(reader.point(low))
            .isNotEmpty()
            .isEqualTo(offered(point, sink -> fhsie.point(point, sink)));
        double[] high = data.point(random.nextInt(data.size()), new double[dimensions]);
        for (int axis = 0; axis < dimensions; axis++) {
          high[axis] = query % 4 == 0 ? low[axis] : Math.max(low[axis], high[axis]);
        }
        Window window = Window.of(low, high);
        assertThat(reader.window(low, high))
            .doesNotHaveDuplicates()
            .isEqualTo(offered(window, sink -> fhsie.window(window, sink)));
      }
    }
  }

  private static List<Long> offered(Window window, Consumer<PageSink> search) {
    List<Long> refs = new ArrayList<>();
    search.accept(
        (pages, from, to) -> {
          for (int page = from; page < to; page++) {
            if (pages.relate(page, window) != Relation.OUTSIDE) {
              refs.add(pages.ref(page));
            }
          }
        });
    return refs;
  }
}
