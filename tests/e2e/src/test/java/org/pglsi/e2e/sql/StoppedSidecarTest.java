package org.pglsi.e2e.sql;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Sandbox;
import org.postgresql.util.ServerErrorMessage;

class StoppedSidecarTest {
  private static final String COUNT = "SELECT lisa_count('spots', box '(1,1),(10,10)')";
  private static final String PLAIN = "SELECT count(*) FROM spots WHERE at <@ box '(1,1),(10,10)'";

  @Test
  void namesTheRemedyAndTheSessionGoesOnAfterARestart() {
    try (Sandbox sandbox = Sandbox.create();
        Database db = sandbox.newDatabase()) {
      db.execute(
          "CREATE TABLE spots AS SELECT point(i, i) AS at FROM generate_series(1, 5000) i",
          "CREATE INDEX spots_lisa ON spots USING lisa (at)",
          "CREATE SCHEMA learned",
          "IMPORT FOREIGN SCHEMA public FROM SERVER lsi INTO learned");
      db.assertPlanContains(PLAIN, "spots_lisa");

      sandbox.stopSidecar();
      for (String query : new String[] {COUNT, "SELECT * FROM learned.spots_lisa"}) {
        ServerErrorMessage error = db.error(query);
        assertThat(error.getSQLState()).isEqualTo("HV00N");
        assertThat(error.getMessage()).contains("sidecar is unreachable", "spots_lisa");
        assertThat(error.getHint()).contains("lsi serve");
      }
      assertThat(db.value("SELECT state FROM lsi_indexes")).isEqualTo("unreachable");
      db.assertPlanContains(PLAIN, "Seq Scan");
      assertThat(db.value(PLAIN)).isEqualTo("10");

      sandbox.start();
      assertThat(db.value(COUNT)).isEqualTo("10");
      assertThat(db.value("SELECT state FROM lsi_indexes")).isEqualTo("ready");
    }
  }
}
