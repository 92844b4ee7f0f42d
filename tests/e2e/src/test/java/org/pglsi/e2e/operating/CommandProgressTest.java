package org.pglsi.e2e.operating;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.patiently;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Program;

class CommandProgressTest extends DatabaseTest {
  @Test
  void compareShowsABuildThatTakesAWhile(@TempDir Path temporary) throws Exception {
    Path err = temporary.resolve("err");
    db.execute("CREATE TABLE spots AS SELECT point(i, i) AS at FROM generate_series(1, 99) i");
    // No index of this database gets past its first phase.
    db.execute("BEGIN", "LOCK pg_catalog.pg_depend IN SHARE MODE");
    Program compare = Program.lsi("compare", "spots", "--build").in(db.environment());
    Process process = compare.builder().redirectError(err.toFile()).start();
    try {
      patiently().until(() -> !process.isAlive() || Files.readString(err).contains("Building"));
      assertThat(Files.readString(err)).containsPattern("Building \\w+: initializing");
    } finally {
      process.destroyForcibly().waitFor();
      db.execute("ROLLBACK");
    }
  }
}
