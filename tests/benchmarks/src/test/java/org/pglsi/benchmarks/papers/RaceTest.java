package org.pglsi.benchmarks.papers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.benchmarks.harness.Testbed;
import org.pglsi.benchmarks.harness.Workload;
import org.pglsi.benchmarks.yardstick.Box;
import org.pglsi.benchmarks.yardstick.Points;
import org.pglsi.testing.Seeds;

class RaceTest {
  @TempDir Path work;

  @Test
  void aTurnRunsItsOwnQueries() throws IOException {
    Random random = Seeds.random(1);
    Points points = new Points(random.doubles(1000).toArray(), random.doubles(1000).toArray());
    Testbed testbed = Testbed.over(points);
    testbed.write(work.resolve("testbed"));
    Workload workload = Workload.WINDOW_10;
    long rows = 0;
    for (Box box :
        Arrays.copyOfRange(testbed.queries(workload), workload.checked, 2 * workload.checked)) {
      for (int i = 0; i < points.size(); i++) {
        rows += box.holds(points.x[i], points.y[i]) ? 1 : 0;
      }
    }
    try (Racer racer =
        Racer.start(new Launcher(work.resolve("testbed"), 1000, 16), Entrant.SPRIG, work)) {
      assertThat(racer.run(workload, 1).rows()).isEqualTo(rows);
    }
  }

  @Test
  void aFailedStartGivesItsCause() {
    Launcher launcher = new Launcher(work.resolve("absent"), 1000, 16);
    assertThatThrownBy(() -> Racer.start(launcher, Entrant.LISA, work))
        .hasMessageContainingAll("lisa failed", "absent");
  }
}
