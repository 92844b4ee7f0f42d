package org.pglsi.e2e.upkeep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.upkeep.Observations.assertAnswers;
import static org.pglsi.e2e.upkeep.Observations.awaitRemoval;
import static org.pglsi.e2e.upkeep.Observations.awaitVisit;
import static org.pglsi.e2e.upkeep.Observations.createIndexed;
import static org.pglsi.e2e.upkeep.Observations.createTable;
import static org.pglsi.e2e.upkeep.Observations.directory;
import static org.pglsi.e2e.upkeep.Observations.eventually;
import static org.pglsi.e2e.upkeep.Observations.insert;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Program;
import org.pglsi.e2e.harness.Sandbox;

/** Upkeep after stops, crashes and damage, and where it must keep its hands off. */
class HealingTest {
  private static final String INDEXES =
      "SELECT indexrelid::regclass::text, indisvalid FROM pg_index"
          + " WHERE indrelid = 'spots'::regclass ORDER BY 1";
  private static final String STATE =
      "SELECT state FROM lsi_survey() WHERE index_oid::text = 'spots_at_idx'";
  private static final String FILTER =
      "CREATE OR REPLACE FUNCTION wanted(point) RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS '%s'";

  private static Sandbox sandbox;
  private Database db;

  @BeforeAll
  static void start() {
    sandbox = Sandbox.create("max_prepared_transactions=2");
  }

  @AfterAll
  static void stop() {
    sandbox.close();
  }

  @BeforeEach
  void createDatabase() {
    db = sandbox.newDatabase();
  }

  @AfterEach
  void disconnect() {
    db.close();
  }

  @Test
  void whatHappenedWhileTheSidecarWasAwayIsPutRight() throws IOException {
    String odd = "\"a'b\"\"; ? {c}\"";
    db.lsi("install").succeeds();
    Path unknownButListed = createIndexed(sandbox, db, "listed");
    Path unknown = createIndexed(sandbox, db, "dropped");
    Path lost = createIndexed(sandbox, db, "spots");
    sandbox.stopSidecar();
    Files.writeString(unknownButListed.resolve("owner"), "damaged");
    Files.delete(unknown.resolve("owner"));
    Files.delete(lost.resolve("manifest"));
    createTable(db, odd);
    db.execute("DROP TABLE dropped", "CREATE INDEX ON " + odd + " USING lisa (at)");

    sandbox.start();
    eventually(
        db,
        "SELECT index_name FROM lsi_meta.upkeep_log WHERE action = 'rebuild' ORDER BY 1",
        "public.\"a'b\"\"; ? {c}_at_idx\"",
        "public.spots_at_idx");
    awaitRemoval(unknown);
    awaitRemoval(lost);
    eventually(
        db,
        "SELECT build FROM lsi_meta.upkeep_log WHERE action = 'removal'",
        lost.getFileName().toString());
    assertThat(directory(sandbox, db, "listed_at_idx")).isEqualTo(unknownButListed);
    assertAnswers(db, odd);
    assertAnswers(db, "spots");
    assertThat(sandbox.sidecarLog()).contains("rebuild of index public.spots_at_idx");
  }

  @Test
  void aPreparedCreateIndexKeepsItsFilesThroughACrash() {
    createTable(db, "spots");
    db.execute("BEGIN", "CREATE INDEX ON spots USING lisa (at)");
    Path build = directory(sandbox, db, "spots_at_idx");
    db.execute("PREPARE TRANSACTION 'later'");
    long sidecar = sandbox.sidecarPid();
    crashServer();
    awaitVisit(db);
    db.execute("COMMIT PREPARED 'later'");
    assertThat(directory(sandbox, db, "spots_at_idx")).isEqualTo(build);
    assertAnswers(db, "spots");
    assertThat(sandbox.sidecarPid()).isEqualTo(sidecar);
  }

  @Test
  void anInterruptedRebuildIsClearedUpAndAUsersIsNot() {
    createTable(db, "spots");
    sandbox.stopSidecar();
    db.execute("CREATE INDEX ON spots USING lisa (at)");
    try (Database writer = db.newSession()) {
      // A concurrent rebuild makes its copy, and then waits for this.
      writer.execute("BEGIN", insert("spots", 1));
      failToReindex();
      sandbox.start();
      eventually(db, INDEXES, "spots_at_idx|t", "spots_at_idx_ccnew|f", "spots_at_idx_ccnew1|f");
      awaitVisit(db);
      sandbox.killSidecar();
      eventually(db, "SELECT count(*) FROM pg_stat_progress_create_index", "0");
      failToReindex();
    }
    sandbox.start();
    eventually(db, STATE, "ready");
    eventually(db, INDEXES, "spots_at_idx|t", "spots_at_idx_ccnew|f", "spots_at_idx_ccnew2|f");
    assertAnswers(db, "spots");
  }

  @Test
  void aCrashAfterTheSwapLeavesNoOldIndex() {
    createTable(db, "spots");
    sandbox.stopSidecar();
    db.execute("CREATE INDEX ON spots USING lisa (at)");
    try (Database reader = db.newSession()) {
      // Only the dropping of the old index waits for a reader that has no snapshot.
      reader.execute("BEGIN", "LOCK spots IN ACCESS SHARE MODE");
      sandbox.start();
      eventually(db, INDEXES, "spots_at_idx|t", "spots_at_idx_ccold|f");
      crashServer();
    }
    eventually(db, INDEXES, "spots_at_idx|t");
    assertAnswers(db, "spots");
  }

  @Test
  void aFailingRebuildIsLoggedAndTriedAgain() {
    db.lsi("install").succeeds();
    createTable(db, "spots");
    String works = FILTER.formatted("BEGIN RETURN true; END");
    sandbox.stopSidecar();
    db.execute(
        works,
        "CREATE INDEX ON spots USING lisa (at) WHERE wanted(at)",
        FILTER.formatted("BEGIN RAISE ''not today''; END"));
    sandbox.start();
    eventually(
        db,
        "SELECT DISTINCT index_name FROM lsi_meta.upkeep_log"
            + " WHERE action = 'failure' AND detail LIKE '%not today%'",
        "public.spots_at_idx");
    db.execute(works);
    eventually(db, STATE, "ready");
    eventually(db, INDEXES, "spots_at_idx|t");
  }

  @Test
  void aDatabaseCanBeDroppedInTheMiddleOfARebuild() {
    createTable(db, "spots");
    sandbox.stopSidecar();
    db.execute(
        FILTER.formatted("BEGIN RETURN true; END"),
        "CREATE INDEX ON spots USING lisa (at) WHERE wanted(at)",
        FILTER.formatted("BEGIN LOOP PERFORM pg_sleep(1); END LOOP; END"));
    db.close();
    sandbox.start();
    try (Database other = sandbox.defaultDatabase()) {
      eventually(
          other, "SELECT datname FROM pg_stat_activity WHERE wait_event = 'PgSleep'", db.name());
      other.execute("DROP DATABASE " + db.name());
    }
    eventually(
        () ->
            assertThat(sandbox.directory().resolve("indexes"))
                .isDirectoryNotContaining("glob:**/rebuild-*"));
  }

  @Test
  void aStandbyIsLeftAloneUntilItsPromotion() throws IOException {
    createTable(db, "spots");
    sandbox.stopSidecar();
    db.execute("CREATE INDEX ON spots USING lisa (at)");
    db.close();
    sandbox.stopServer();
    Files.createFile(sandbox.directory().resolve("pgdata/standby.signal"));
    sandbox.start();
    eventually(() -> assertThat(sandbox.sidecarLog()).contains("The server is a standby"));
    assertThat(sandbox.serverLog()).doesNotContain("during recovery");
    db.execute("SELECT pg_promote()");
    eventually(db, STATE, "ready");
    assertAnswers(db, "spots");
  }

  @Test
  void theDatabaseThatUpkeepWatchesFromCanBeCopiedAndRenamed() {
    Path build = createIndexed(sandbox, db, "spots");
    db.execute("CREATE DATABASE twin TEMPLATE postgres", "ALTER DATABASE postgres RENAME TO away");
    try {
      db.execute("DROP TABLE spots");
      awaitRemoval(build);
    } finally {
      db.execute("ALTER DATABASE away RENAME TO postgres");
    }
  }

  @Test
  void aSidecarThatTheServerDoesNotUseRemovesNothing() throws Exception {
    Path build = createIndexed(sandbox, db, "spots");
    Path indexes = sandbox.directory().resolve("foreign");
    ServeProcess.asServer(sandbox, Program.of("mkdir", "-m", "700", indexes)).run().succeeds();
    ServeProcess.asServer(sandbox, Program.of("cp", "-a", build, indexes)).run().succeeds();
    db.execute("DROP TABLE spots");
    awaitRemoval(build);

    String log = serveUntil(indexes, "does not use this sidecar");
    assertThat(log).contains("lsi.socket").doesNotContain("removal");
    assertThat(indexes.resolve(build.getFileName())).isDirectory();
    assertThat(serveUntil(indexes, "Upkeep cannot connect", "-U", "nobody_at_all"))
        .contains("Queries are still served", "--username");
  }

  @Test
  void serveRefusesIntervalsThatCannotWork() {
    assertThat(db.lsi("serve", "--poll", "3s").fails()).contains("DROP DATABASE", "at most 2s");
    Program.Result unitless = db.lsi("serve", "--pause", "3");
    assertThat(unitless.exitCode()).isEqualTo(2);
    assertThat(unitless.err()).contains("is not a time");
  }

  /** Runs a second sidecar against the sandbox's server until it logs {@code words}. */
  private String serveUntil(Path indexes, String words, Object... options) throws Exception {
    Object[] all =
        Stream.concat(
                Stream.of("--indexes", indexes, "--socket", indexes.resolve("socket")),
                Stream.of(options))
            .toArray();
    try (ServeProcess serve = new ServeProcess(sandbox, db.environment(), all)) {
      serve.awaitLog(words);
      return serve.stop();
    }
  }

  private void failToReindex() {
    db.execute("SET lock_timeout = '200ms'");
    assertThat(db.error("REINDEX INDEX CONCURRENTLY spots_at_idx").getSQLState())
        .isEqualTo("55P03");
    db.execute("RESET lock_timeout");
  }

  private void crashServer() {
    db.close();
    sandbox.killServer();
    sandbox.start();
  }
}
