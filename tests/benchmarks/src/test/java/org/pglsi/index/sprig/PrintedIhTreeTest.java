package org.pglsi.index.sprig;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.benchmarks.harness.LearnedIndex;
import org.pglsi.benchmarks.harness.Testbed;
import org.pglsi.benchmarks.yardstick.Points;
import org.pglsi.index.spi.Structure;

class PrintedIhTreeTest {
  /** On even data the repaired tree is all but exact, so what is left is the spill. */
  @Test
  void theRowsFractionSpillsIntoTheColumn(@TempDir Path home) throws IOException {
    Points points = Testbed.shuffledPoints("uniform", 20_000);
    try (LearnedIndex index =
        LearnedIndex.build("sprig,grid_columns=64,grid_rows=64", points, home.resolve("index"))) {
      Structure built = index.index.current().structure();
      assertThat(ModelScore.of(built, "ih", points.x, points.y).meanError()).isLessThan(1);
      assertThat(PrintedIhTree.meanError(built, points.x, points.y)).isGreaterThan(10);
    }
  }
}
