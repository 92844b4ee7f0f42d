package org.pglsi.e2e.ddl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.patiently;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.IndexedTable;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;

/** Copies of a database, which share a server and a sidecar with their original. */
class DatabasesTest extends DatabaseTest {
  private final Sandbox sandbox = Sandbox.shared();
  private IndexedTable original;

  @BeforeAll
  void fill() {
    original = IndexedTable.create(db, "t");
    db.execute(
        "CREATE SCHEMA learned", "IMPORT FOREIGN SCHEMA public FROM SERVER lsi INTO learned");
    original.write();
  }

  @ParameterizedTest
  @ValueSource(strings = {"wal_log", "file_copy"})
  void aCloneGetsItsOwnBuild(String strategy) {
    String build = original.build();
    try (Database admin = sandbox.defaultDatabase();
        Database copy = sandbox.newEmptyDatabase()) {
      db.close();
      admin.execute(
          "DROP DATABASE " + copy.name(),
          "CREATE DATABASE %s TEMPLATE %s STRATEGY %s".formatted(copy.name(), db.name(), strategy));
      IndexedTable clone = original.in(copy);
      clone.write();
      clone.assertRightOrRefused("55000");
      original.insert(700);
      original.assertRight();
      clone.awaitRebuildOf(build);
      assertForeignTableRight(copy);

      Path files = sandbox.directory().resolve("indexes").resolve(clone.build());
      admin.execute("DROP DATABASE " + copy.name() + " WITH (FORCE)");
      patiently().until(() -> Files.notExists(files));
    }
    original.assertRight();
    assertThat(original.build()).isEqualTo(build);
  }

  @Test
  void aDumpRestoresWithOrWithoutTheSidecar(@TempDir Path directory) {
    Path dump = directory.resolve("dump");
    Program.postgres("pg_dump", "-Fc", "-f", dump).in(db.environment()).run().succeeds();
    try (Database with = sandbox.newEmptyDatabase();
        Database without = sandbox.newEmptyDatabase()) {
      Program.Result quiet = restore(dump, with, "");
      assertThat(quiet.err()).doesNotContain("WARNING");
      original.in(with).assertRight();
      assertForeignTableRight(with);

      Program.Result warned = restore(dump, without, "-c lsi.socket=pgsql_tmp.lsi/absent");
      assertThat(warned.err()).contains("WARNING", "\"t_index\" needs a rebuild");
      original.in(without).assertRightOrRefused("55000");
      original.in(without).awaitRebuildOf("");
      assertForeignTableRight(without);
      assertThat(without.rows(original.count())).isEqualTo(db.rows(original.count()));
    }
  }

  private static Program.Result restore(Path dump, Database into, String options) {
    Program.Result result =
        Program.postgres("pg_restore", "--exit-on-error", "-v", "-d", into.name(), dump)
            .in(into.environment())
            .in(Map.of("PGOPTIONS", options))
            .run();
    result.succeeds();
    return result;
  }

  private static void assertForeignTableRight(Database database) {
    String query = "SELECT * FROM %s WHERE at <@ " + IndexedTable.WINDOW;
    assertThat(
            database.assertSameAsSequentialScan(
                query.formatted("learned.t_index"), query.formatted("t")))
        .isPositive();
  }
}
