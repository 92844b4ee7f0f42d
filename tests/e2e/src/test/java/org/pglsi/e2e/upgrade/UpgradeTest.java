package org.pglsi.e2e.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Kinds;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;

/** A database whose SQL objects are release 0.1.0's. scripts/test-upgrade adds its binaries. */
class UpgradeTest {
  private static final String BUILDS =
      "SELECT index_oid, state, build FROM lsi_catalog, lsi_index_status(index_oid) ORDER BY 1";

  @Test
  void releasedScriptsAreUnchanged() throws IOException {
    assertThat(
            Program.of("sh", "-c", "sha256sum *")
                .under("env", "-C", Program.HOME.resolve("sql/released"), "LC_ALL=C")
                .run()
                .succeeds())
        .isEqualTo(
            Files.readString(Program.HOME.resolve("tests/formats/extension-scripts.sha256")));
  }

  /** Each extension has a schema of its own, so that an object in the wrong one shows. */
  @Test
  void anUpgradedCatalogEqualsAFreshOne() {
    try (Database fresh = withExtensions("");
        Database upgraded = withExtensions(" VERSION '0.1.0'")) {
      List<String> expected = Catalog.of(fresh);
      assertThat(expected)
          .anyMatch(line -> line.contains("FUNCTION core.fhsie_knn("))
          .anyMatch(line -> line.contains("family classes.geography_ops for access method rsmi"));
      assertThat(Catalog.of(upgraded)).isNotEqualTo(expected);

      upgraded.lsi("install").succeeds();

      assertThat(Catalog.of(upgraded)).containsExactlyInAnyOrderElementsOf(expected);
    }
  }

  private static Database withExtensions(String version) {
    Database db = Sandbox.shared().newEmptyDatabase();
    db.execute(
        "CREATE SCHEMA core; CREATE SCHEMA gis; CREATE SCHEMA classes",
        "CREATE EXTENSION postgis SCHEMA gis",
        "CREATE EXTENSION lsi SCHEMA core" + version,
        "CREATE EXTENSION lsi_postgis SCHEMA classes" + version);
    return db;
  }

  @Test
  void indexesAnswerBeforeAndAfterInstallWithoutARebuild() {
    try (Database db = Sandbox.shared().newEmptyDatabase()) {
      db.execute(
          "CREATE EXTENSION lsi VERSION '0.1.0'",
          "CREATE TABLE t AS SELECT i AS id, point(i % 31, i % 37) AS p"
              + " FROM generate_series(1, 900) i");
      Kinds.all().forEach(kind -> db.execute("CREATE INDEX ON t USING " + kind + " (p)"));
      List<String> builds = db.rows(BUILDS);
      assertThat(builds).isNotEmpty().allMatch(row -> row.contains("|ready|"));

      db.execute("DELETE FROM t WHERE id % 9 = 0", "VACUUM (INDEX_CLEANUP on) t");
      assertAnswers(db);
      db.lsi("status").succeeds();
      db.lsi("install").succeeds();

      assertAnswers(db);
      assertThat(db.rows(BUILDS)).isEqualTo(builds);
    }
  }

  private static void assertAnswers(Database db) {
    Kinds.all()
        .forEach(
            kind ->
                db.assertSameAsSequentialScan(
                    "SELECT x, y FROM " + kind + "_range('t', box '(2,2),(20,20)')",
                    "SELECT p[0], p[1] FROM t WHERE p <@ box '(2,2),(20,20)'"));
  }
}
