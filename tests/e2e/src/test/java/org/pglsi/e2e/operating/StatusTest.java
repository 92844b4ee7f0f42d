package org.pglsi.e2e.operating;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Program;

class StatusTest extends DatabaseTest {
  private String field(Program.Result status, String path) {
    return db.value("SELECT ?::jsonb #>> ?::text[]", status.out(), "{" + path + "}");
  }

  @Test
  void showsBuildsWhileTheyRunAndWaitsForNoLock() {
    HeldBuild.prepare(db, HeldBuild.ROWS * 3 / 5);
    try (HeldBuild ignored = new HeldBuild(db, HeldBuild.CREATE)) {
      assertThat(
              db.value(
                  "SELECT phase, tuples_done BETWEEN 1 AND 12000,"
                      + " round(10.0 * blocks_done / blocks_total)"
                      + " FROM pg_stat_progress_create_index WHERE datname = current_database()"))
          .isEqualTo("building index: scanning table|t|6");
      assertThat(db.lsi("status").succeeds())
          .containsPattern("The sidecar answers. It is version \\d+\\.\\d+")
          .containsPattern("Building lisa on spots: scanning table, [56]\\d%, \\d+ entries");
    }

    db.execute("ALTER INDEX held RENAME TO \"<b>\"\"held\\\"");
    String name = db.value("SELECT index_name FROM lsi_indexes");
    try (HeldBuild ignored = new HeldBuild(db, "REINDEX TABLE spots")) {
      Program.Result status = db.lsi("status", "--json");
      assertThat(status.exitCode()).isEqualTo(3);
      assertThat(field(status, "ready")).isEqualTo("false");
      assertThat(field(status, "sidecar,state")).isEqualTo("running");
      assertThat(field(status, "indexes,0,state")).isEqualTo("building");
      assertThat(field(status, "indexes,0,index")).isEqualTo(name);
      assertThat(field(status, "builds,0,index")).isEqualTo(name);
      assertThat(field(status, "builds,0,percent")).matches("[56]\\d");
    }

    Program.Result status = db.lsi("status", "--json");
    status.succeeds();
    assertThat(field(status, "indexes,0,entries")).isEqualTo("20000");
    assertThat(field(status, "builds")).isEqualTo("[]");
  }
}
