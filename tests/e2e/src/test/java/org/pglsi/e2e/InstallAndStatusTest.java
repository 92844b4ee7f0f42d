package org.pglsi.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Sandbox;

class InstallAndStatusTest extends DatabaseTest {
  @Test
  void installIsSafeToRepeatInADatabaseThatIsInUse() {
    try (Database used = Sandbox.shared().newEmptyDatabase()) {
      used.execute("CREATE TABLE flyway_schema_history AS SELECT 'theirs' AS owner");
      assertThat(used.lsi("status").fails()).contains("not installed", "lsi install");

      assertThat(used.lsi("install").succeeds()).contains("is installed", "schema public");
      var history = used.rows("TABLE lsi_meta.flyway_schema_history");
      used.lsi("install").succeeds();

      assertThat(used.rows("TABLE lsi_meta.flyway_schema_history")).isNotEmpty().isEqualTo(history);
      assertThat(used.rows("TABLE flyway_schema_history")).containsExactly("theirs");
      assertThat(used.lsi("status").succeeds()).contains("No learned indexes");

      used.execute("DROP EXTENSION lsi", "REVOKE ALL ON lsi_meta.upkeep_log FROM lsi_sidecar");
      used.lsi("install").succeeds();
      assertThat(
              used.value(
                  "SELECT has_table_privilege('lsi_sidecar', 'lsi_meta.upkeep_log', 'INSERT')"))
          .isEqualTo("t");
      assertThat(used.value("SELECT count(*) FROM lsi_indexes")).isEqualTo("0");
    }
  }

  @Test
  void installAsAnOrdinaryRoleIsRefusedAndLeavesNothing() {
    try (Database empty = Sandbox.shared().newEmptyDatabase()) {
      empty.execute(
          "CREATE ROLE installer LOGIN PASSWORD '" + empty.environment().get("PGPASSWORD") + "'",
          "ALTER DATABASE " + empty.name() + " OWNER TO installer");
      assertThat(empty.lsi("install", "-U", "installer").fails()).contains("superuser");
      assertThat(empty.value("SELECT to_regnamespace('lsi_meta')")).isEqualTo("null");
    }
  }

  @Test
  void installOnAServerWithoutTheFilesSaysHowToGetThem() {
    try (Database empty = Sandbox.shared().newEmptyDatabase()) {
      // A trigger raises the server's own error, since the files may be installed system-wide.
      empty.execute(
          "CREATE FUNCTION refuse() RETURNS event_trigger LANGUAGE plpgsql"
              + " AS 'BEGIN RAISE feature_not_supported; END'",
          "CREATE EVENT TRIGGER refuse ON ddl_command_start WHEN TAG IN ('CREATE EXTENSION')"
              + " EXECUTE FUNCTION refuse()");
      assertThat(empty.lsi("install").fails()).contains("lsi server-files add");
    }
  }

  @Test
  void statusListsTheIndexes() {
    db.execute(
        "CREATE TABLE \"100%s\" AS SELECT point(i, -i) AS location FROM generate_series(1, 1234) i",
        "CREATE INDEX first ON \"100%s\" USING lisa (location)",
        "CREATE INDEX other ON \"100%s\" USING rsmi (location)");
    assertThat(db.lsi("status").succeeds())
        .containsPattern("index +table +kind +state +entries +size +model +journal\n")
        .containsPattern("first +\"?100%s\"? +lisa +ready +1234 ")
        .containsPattern("other +\"?100%s\"? +rsmi +ready +1234 ");
  }
}
