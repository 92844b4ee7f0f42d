package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.RowEstimate;

/** Planning a wide window on a large index does not walk its pages. */
class WideEstimateTest {
  @Test
  void theSampleJudgesWideWindowsAndLeavesNarrowOnesToTheModels(@TempDir Path home)
      throws IOException {
    Entries data = DataSet.TOWNS.generate(2);
    BruteForce oracle = new BruteForce(DataSet.TOWNS.generate(2), 1);
    IndexDefinition definition =
        IndexDefinition.of(UUID.randomUUID(), "lisa", data.layout(), Map.of("page_capacity", "8"));
    try (SpatialIndex index =
        SpatialIndex.build(home.resolve("i"), definition, data, () -> false)) {
      Map.of(
              Window.of(new double[] {-180, -90}, new double[] {180, 90}), true,
              Window.of(new double[] {-10, 35}, new double[] {30, 60}), true,
              Window.of(new double[] {2, 48}, new double[] {4, 50}), false)
          .forEach(
              (window, wide) -> {
                IndexVersion version = index.current();
                RowEstimate unused = new RowEstimate(window, null);
                assertThat(version.contents.sample().addTo(unused, window, null, 1))
                    .isEqualTo(wide);
                double rows = (double) oracle.inside(window).count();
                assertThat(Search.estimate(version, window).rows())
                    .isBetween(0.8 * rows, 1.2 * rows);
              });
    }
  }
}
