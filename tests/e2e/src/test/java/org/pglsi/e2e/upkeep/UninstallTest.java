package org.pglsi.e2e.upkeep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.upkeep.Observations.awaitRemoval;
import static org.pglsi.e2e.upkeep.Observations.createIndexed;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Sandbox;

class UninstallTest {
  private static final String OBJECTS =
      """
      SELECT pg_describe_object(classid, objid, objsubid) FROM pg_depend WHERE objid >= 16384
        AND pg_describe_object(classid, objid, objsubid) NOT LIKE '%toast%'
      UNION SELECT nspname FROM pg_namespace
      UNION SELECT extname FROM pg_extension
      UNION SELECT 'a grant' FROM pg_shdepend, pg_database d
        WHERE datname = current_database() AND d.oid IN (dbid, objid)
          AND refobjid = 'lsi_sidecar'::regrole
      ORDER BY 1""";

  @Test
  void itRefusesUntilToldAndThenLeavesOnlyTheTables() {
    Sandbox sandbox = Sandbox.shared();
    try (Database db = sandbox.newEmptyDatabase()) {
      db.execute(
          "CREATE TABLE parted (n int, at point) PARTITION BY RANGE (n)",
          "CREATE TABLE \"a'b\"\"; ? {c}\" PARTITION OF parted DEFAULT",
          "INSERT INTO parted SELECT i, point(i, i) FROM generate_series(1, 50) i");
      List<String> before = db.rows(OBJECTS);
      db.lsi("install").succeeds();
      Path files = createIndexed(sandbox, db, "spots");
      db.execute(
          "CREATE INDEX \"x\"\"; ? {y}\" ON parted USING rsmi (at)",
          "CREATE SCHEMA learned",
          "IMPORT FOREIGN SCHEMA public LIMIT TO (spots_at_idx) FROM SERVER lsi INTO learned",
          "CREATE VIEW near AS SELECT * FROM lisa_knn('spots', point(0, 0), 3)",
          "CREATE TABLE history (snapshot lsi_indexes)",
          "CREATE TABLE heir () INHERITS (learned.spots_at_idx)",
          "CREATE TABLE lsi_meta.mine ()");

      assertThat(db.lsi("uninstall", "--cascade").fails())
          .contains(
              """
              your data:
                column snapshot of table public.history
                table lsi_meta.mine
                table public.heir
              """);
      db.execute("DROP TABLE history, heir, lsi_meta.mine");
      assertThat(db.lsi("uninstall").fails())
          .contains(
              "index public.spots_at_idx",
              "index public.\"x\"\"; ? {y}\"",
              "foreign table learned.spots_at_idx",
              "view public.near",
              "--cascade")
          .doesNotContain("lsi_meta", "operator", "function", "rule", "type");
      assertThat(db.rows("TABLE near")).hasSize(3);

      assertThat(db.lsi("uninstall", "--cascade").succeeds())
          .contains("Dropped view public.near", "lsi_sidecar stays")
          .doesNotContain("No sidecar has removed");
      awaitRemoval(files);
      assertThat(db.value("SELECT (SELECT count(*) FROM spots), count(*) FROM parted"))
          .isEqualTo("2000|50");
      db.execute("DROP TABLE spots", "DROP SCHEMA learned");
      assertThat(db.rows(OBJECTS)).isEqualTo(before);
      db.lsi("uninstall").succeeds();
    }
  }

  @Test
  void filesThatNoSidecarRemovesAreNamed() {
    try (Database db = Sandbox.shared().newDatabase()) {
      Path files = createIndexed(Sandbox.shared(), db, "spots");
      db.execute("ALTER DATABASE " + db.name() + " SET lsi.socket = 'absent'");
      assertThat(db.lsi("uninstall", "--cascade").succeeds())
          .contains("No sidecar has removed", files.getFileName().toString());
    }
  }

  @Test
  void thePostgisPartGoesAndPostgisStays() {
    try (Database db = Sandbox.shared().newDatabase()) {
      db.execute("CREATE EXTENSION lsi_postgis CASCADE");
      db.lsi("uninstall").succeeds();
      assertThat(db.rows("SELECT extname FROM pg_extension ORDER BY 1"))
          .containsExactly("plpgsql", "postgis");
    }
  }
}
