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
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Kinds;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.testing.Seeds;

/** Upkeep while nothing fails. */
class LiveUpkeepTest extends DatabaseTest {
  private final Sandbox sandbox = Sandbox.shared();

  @Test
  void journalsAreAppliedAndTrimmedWithNoQuery() {
    createIndexed(sandbox, db, "logged");
    db.execute(
        "CREATE UNLOGGED TABLE unlogged AS TABLE logged",
        "CREATE INDEX ON unlogged USING lisa (at)",
        insert("logged", 20),
        insert("unlogged", 30));
    eventually(
        db,
        "SELECT entries, journal_entries FROM lsi_indexes WHERE table_name LIKE '%logged' ORDER BY 1",
        "2020|0",
        "2030|0");
    assertAnswers(db, "logged");
    assertAnswers(db, "unlogged");
  }

  @Test
  void anIndexMadeOnAnEmptyTableEndsUpAsGoodAsAFreshOne() {
    try (Database own = sandbox.newDatabase()) {
      own.lsi("install").succeeds();
      own.execute(
          "INSERT INTO lsi_meta.upkeep_log (at, action, detail)"
              + " SELECT now(), 'failure', 'old' FROM generate_series(1, 10000)",
          Seeds.setseed(0.5),
          "CREATE TABLE spots (at point)");
      for (String kind : Kinds.all()) {
        own.execute("CREATE INDEX grown_%s ON spots USING %s (at)".formatted(kind, kind));
      }
      // Each step is too small to be applied by training.
      for (int step = 0; step < 40; step++) {
        own.execute(insert("spots", 500), "SELECT lsi_catch_up(index_oid) FROM lsi_indexes");
      }
      for (String kind : Kinds.all()) {
        eventually(
            own,
            "SELECT count(*) FROM lsi_meta.upkeep_log WHERE action = 'relearn'"
                + " AND detail LIKE 'relearned 20000 %' AND index_name = 'public.grown_"
                + kind
                + "'",
            "1");
        own.execute("CREATE INDEX fresh_%s ON spots USING %s (at)".formatted(kind, kind));
      }
      eventually(own, "SELECT count(*) FROM lsi_meta.upkeep_log", "10000");
      own.execute(
          "CREATE SCHEMA learned", "IMPORT FOREIGN SCHEMA public FROM SERVER lsi INTO learned");
      for (String kind : Kinds.all()) {
        assertThat(pagesRead(own, "grown_" + kind))
            .as(kind)
            .isPositive()
            .isLessThanOrEqualTo(pagesRead(own, "fresh_" + kind) * 11 / 10);
      }
    }
  }

  @Test
  void tenRoundsOfReplacingEveryRowAtMostDoubleTheFiles() {
    db.execute("CREATE TABLE churn (at point)", insert("churn", 20_000));
    for (String kind : Kinds.all()) {
      db.execute("CREATE INDEX churn_%s ON churn USING %s (at)".formatted(kind, kind));
    }
    for (int round = 0; round < 10; round++) {
      db.execute("UPDATE churn SET at = point(random(), random())", "VACUUM churn");
    }
    assertAnswers(db, "churn");
    for (String kind : Kinds.all()) {
      db.execute("CREATE INDEX anew_%s ON churn USING %s (at)".formatted(kind, kind));
      eventually(
          db,
          "SELECT journal_entries FROM lsi_indexes WHERE index_name = 'churn_" + kind + "'",
          "0");
      eventually(
          () ->
              assertThat(bytes(directory(sandbox, db, "churn_" + kind)))
                  .as(kind)
                  .isLessThanOrEqualTo(2 * bytes(directory(sandbox, db, "anew_" + kind))));
    }
  }

  @Test
  void filesOutliveARolledBackDropAndAnOpenCreateButNotTheirIndex() {
    Path kept = createIndexed(sandbox, db, "kept");
    createTable(db, "opened");
    try (Database dropping = db.newSession();
        Database creating = db.newSession()) {
      creating.execute("BEGIN", "CREATE INDEX opened_lisa ON opened USING lisa (at)");
      Path opened = directory(sandbox, creating, "opened_lisa");
      awaitVisit(db);
      assertAnswers(creating, "opened");

      dropping.execute("BEGIN", "DROP INDEX kept_at_idx");
      awaitVisit(db);
      dropping.execute("ROLLBACK");
      creating.execute("ROLLBACK");
      awaitRemoval(opened);
    }
    assertThat(directory(sandbox, db, "kept_at_idx")).isEqualTo(kept);
    assertAnswers(db, "kept");
    db.execute("REINDEX INDEX kept_at_idx");
    awaitRemoval(kept);
    assertAnswers(db, "kept");
  }

  @Test
  void aTemporaryIndexKeepsItsLatestBuildUntilItsSessionEnds() {
    List<Path> builds = new ArrayList<>();
    try (Database session = db.newSession()) {
      session.execute(
          "BEGIN",
          "CREATE TEMP TABLE scratch (at point)",
          "CREATE INDEX scratch_lisa ON scratch USING lisa (at)");
      builds.add(directory(sandbox, session, "scratch_lisa"));
      // In the transaction that made the table, this rebuilds the index in place.
      session.execute("TRUNCATE scratch", insert("scratch", 100), "COMMIT");
      builds.add(directory(sandbox, session, "scratch_lisa"));
      awaitRemoval(builds.get(0));
      awaitVisit(db);
      assertAnswers(session, "scratch");
    }
    awaitRemoval(builds.get(1));
  }

  @Test
  void aDatabaseInUpkeepCanBeCopiedRenamedAndDropped() {
    Database original = sandbox.newDatabase();
    Database copy = sandbox.newEmptyDatabase();
    Path first = createIndexed(sandbox, original, "spots");
    awaitVisit(original);
    original.close();
    db.execute(
        "DROP DATABASE " + copy.name(),
        "CREATE DATABASE " + copy.name() + " TEMPLATE " + original.name(),
        "ALTER DATABASE " + original.name() + " RENAME TO \"odd \"\"name\"\"? /é\"");
    eventually(copy, "SELECT state, valid FROM lsi_survey()", "ready|t", "ready|t");
    Path second = directory(sandbox, copy, "spots_at_idx");
    assertThat(first).isDirectory().isNotEqualTo(second);

    db.execute("DROP DATABASE \"odd \"\"name\"\"? /é\"");
    awaitRemoval(first);
    assertAnswers(copy, "spots");
    copy.execute("DROP EXTENSION lsi CASCADE");
    copy.close();
    awaitRemoval(second);
  }

  /** Over 100 windows, as two trainings on other samples can differ much in any one. */
  private static long pagesRead(Database db, String index) {
    String query =
        """
        EXPLAIN (ANALYZE, VERBOSE)
        SELECT (SELECT count(at) FROM learned.%s WHERE at <@ box(corner, corner + point(0.08, 0.08)))
        FROM generate_series(0, 99) i, point(i %% 10 / 10.0, i / 10 / 10.0) corner""";
    String plan = String.join("\n", db.rows(query.formatted(index)));
    Matcher pages = Pattern.compile("Pages Read: (\\d+)").matcher(plan);
    assertThat(pages.find()).as(plan).isTrue();
    return Long.parseLong(pages.group(1));
  }

  private static long bytes(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.mapToLong(file -> file.toFile().length()).sum();
    }
  }
}
