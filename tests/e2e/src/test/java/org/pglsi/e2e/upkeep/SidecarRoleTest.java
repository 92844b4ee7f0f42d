package org.pglsi.e2e.upkeep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.upkeep.Observations.assertAnswers;
import static org.pglsi.e2e.upkeep.Observations.awaitRemoval;
import static org.pglsi.e2e.upkeep.Observations.createIndexed;
import static org.pglsi.e2e.upkeep.Observations.createTable;
import static org.pglsi.e2e.upkeep.Observations.directory;
import static org.pglsi.e2e.upkeep.Observations.eventually;
import static org.pglsi.e2e.upkeep.Observations.insert;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Sandbox;

/** A server's life with the sidecar as lsi_sidecar, from lsi install to lsi uninstall. */
class SidecarRoleTest {
  private static final String INDEXES = "SELECT index_oid::text, state, valid FROM lsi_survey()";

  @Test
  void theRoleDoesAllOfUpkeepAndGoesWithTheLastDatabase() throws Exception {
    try (Sandbox sandbox = Sandbox.create("unix_socket_directories=.");
        Database home = sandbox.defaultDatabase();
        Database plain = sandbox.newDatabase();
        Database closed = sandbox.newDatabase()) {
      createIndexed(sandbox, closed, "spots");
      sandbox.stopSidecar();
      home.execute(
          "REVOKE CONNECT ON DATABASE postgres, " + closed.name() + " FROM PUBLIC",
          "REVOKE USAGE ON SCHEMA public FROM PUBLIC",
          "CREATE ROLE keeper");
      admitAsAdvised(sandbox, home, home.lsi("install").succeeds());
      createTable(home, "spots");
      home.execute("CREATE INDEX ON spots USING lisa (at)");
      createTable(plain, "spots");
      plain.execute("ALTER TABLE spots OWNER TO keeper", "CREATE INDEX ON spots USING lisa (at)");

      Path directory = sandbox.directory();
      try (ServeProcess serve =
          new ServeProcess(
              sandbox,
              Map.of(
                  "PGHOST",
                  directory.resolve("pgdata").toString(),
                  "PGPORT",
                  sandbox.environment().get("PGPORT"),
                  "PGUSER",
                  "lsi_sidecar",
                  "LSI_JAVA_OPTS",
                  "-XX:TieredStopAtLevel=1"),
              "--indexes",
              directory.resolve("indexes"),
              "--pause",
              "100ms",
              "--retry",
              "100ms")) {
        rebuildsAndLogs(home);
        clearsUpAfterAnInterruptedRebuild(plain);
        catchesUpRelearnsAndRemoves(sandbox, home);
        serve.awaitLog(closed.name() + "\": this role may not connect. Run lsi install");
        closed.close();
        home.execute("DROP DATABASE " + closed.name());

        Path files = directory(sandbox, home, "spots_at_idx");
        assertThat(home.lsi("uninstall", "--cascade").succeeds())
            .contains("lsi_sidecar stays: database \"" + plain.name() + "\" has the extension");
        awaitRemoval(files);
        files = directory(sandbox, plain, "spots_at_idx");
        assertThat(plain.lsi("uninstall", "--cascade").succeeds())
            .contains("lsi_sidecar is dropped")
            .doesNotContain("No sidecar has removed");
        awaitRemoval(files);
        assertThat(home.value("SELECT to_regrole('lsi_sidecar')")).isEqualTo("null");
        assertThat(serve.stop()).doesNotContain("permission denied", "must be owner");
      }
    }
  }

  /** Adds the lines that lsi install has printed. */
  private static void admitAsAdvised(Sandbox sandbox, Database db, String advice)
      throws IOException {
    Path data = sandbox.directory().resolve("pgdata");
    for (String name : new String[] {"pg_hba.conf", "pg_ident.conf"}) {
      String line =
          advice
              .split(name + ":", 2)[1]
              .lines()
              .findFirst()
              .orElseThrow()
              .replace("postgres", Files.getOwner(data).getName());
      Files.writeString(data.resolve(name), line + "\n" + Files.readString(data.resolve(name)));
    }
    db.execute("SELECT pg_reload_conf()");
  }

  private static void rebuildsAndLogs(Database db) {
    eventually(
        db,
        "SELECT index_name FROM lsi_meta.upkeep_log WHERE action = 'rebuild'",
        "public.spots_at_idx");
    assertAnswers(db, "spots");
    eventually(
        db,
        "SELECT DISTINCT usename FROM pg_stat_activity WHERE application_name = 'lsi upkeep'",
        "lsi_sidecar");
  }

  /** In a database that has had only CREATE EXTENSION. */
  private static void clearsUpAfterAnInterruptedRebuild(Database db) {
    eventually(db, INDEXES, "spots_at_idx|ready|t");
    try (Database writer = db.newSession()) {
      // A full journal calls for a rebuild, which makes its copy and then waits for the writer.
      writer.execute("BEGIN", insert("spots", 1));
      db.execute("SET lsi.journal_limit = 64", insert("spots", 5000));
      String waiting = " FROM pg_stat_activity WHERE wait_event = 'virtualxid'";
      eventually(db, "SELECT usename" + waiting, "lsi_sidecar");
      db.execute("SELECT pg_terminate_backend(pid)" + waiting);
    }
    eventually(db, INDEXES, "spots_at_idx|ready|t");
    assertThat(db.value("SELECT relowner::regrole FROM pg_class WHERE relname = 'spots_at_idx'"))
        .isEqualTo("keeper");
    assertAnswers(db, "spots");
  }

  private static void catchesUpRelearnsAndRemoves(Sandbox sandbox, Database db) {
    db.execute("CREATE TABLE grown (at point)", "CREATE INDEX ON grown USING lisa (at)");
    // Each step is too small to be applied by training.
    for (int step = 0; step < 40; step++) {
      db.execute(insert("grown", 500), "SELECT lsi_catch_up('grown_at_idx')");
    }
    db.execute(insert("grown", 1));
    eventually(
        db,
        "SELECT entries, journal_entries FROM lsi_indexes WHERE table_name = 'grown'",
        "20001|0");
    eventually(
        db,
        "SELECT DISTINCT index_name FROM lsi_meta.upkeep_log WHERE action = 'relearn'",
        "public.grown_at_idx");
    Path files = directory(sandbox, db, "grown_at_idx");
    db.execute("DROP TABLE grown");
    awaitRemoval(files);
  }
}
