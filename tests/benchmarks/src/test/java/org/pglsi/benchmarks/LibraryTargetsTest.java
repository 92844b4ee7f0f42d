package org.pglsi.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LibraryTargetsTest {
  @Test
  void printsThePartsThatAreNotSkippedAndMarksAMiss(@TempDir Path home) throws IOException {
    String table =
        new LibraryTargets(
                "uniform", "lisa,page_capacity=4", "lisa", "--points", "2000", "--skip", "windows")
            .measure(home)
            .toString();

    assertThat(table)
        .startsWith("| uniform, 2,000 points | Target | lisa,page_capacity=4 | LISA |")
        .contains("| Bytes an entry | ≤ 17.0 | **", "| Opening and closing")
        .contains("| Pages of a point query | – | 1.0", "after inserts")
        .doesNotContain("the grid");
  }

  @Test
  void badArgumentsNameTheRemedy() {
    assertThatThrownBy(() -> new LibraryTargets()).hasMessageContaining("name the points");
    assertThatThrownBy(() -> new LibraryTargets("towns", "--skip", "sizes"))
        .hasMessageContaining("windows,ids,opening,inserts");
    assertThatThrownBy(() -> new LibraryTargets("towns", "lisa,pages=4"))
        .hasMessageContaining("page_capacity");
  }
}
