package org.pglsi.e2e.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Kinds;
import org.pglsi.e2e.harness.Kinds.Variant;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.testing.Seeds;

/**
 * Clients write, query and change the schema at once, while the server and the sidecar are killed.
 * The seed fixes each client's random choices, but not how they interleave.
 */
class ModelTest {
  private static final long SEED = Long.getLong("lsi.model.seed", Seeds.of(1));
  private static final int OPERATIONS = Integer.getInteger("lsi.model.operations", 6000);
  private static final int KILLS = Integer.getInteger("lsi.model.kills", 4);
  private static final int CLIENTS = 4;

  /** Operations that run into a kill, or before the restart after it. */
  private static final int OPERATIONS_PER_OUTAGE = 60;

  /** An index that only ever raised errors would never be wrong. */
  private static final double LEAST_ANSWERED = 0.6;

  @Test
  @Timeout(value = 2, unit = TimeUnit.HOURS)
  void noAnswerIsWrongAndNoCommitIsLost() throws SQLException {
    // WAL stays in memory until someone needs it flushed, so that a kill loses some.
    try (Sandbox sandbox =
            Sandbox.create(
                "wal_writer_delay=10s",
                "max_prepared_transactions=" + CLIENTS,
                "autovacuum_naptime=2s",
                "deadlock_timeout=100ms",
                "statement_timeout=2min",
                "log_min_error_statement=fatal",
                "jit=off");
        Database db = sandbox.defaultDatabase()) {
      Run run = new Run(db, createTables(db), new Pace(), new Tally());
      List<Client> clients = new ArrayList<>();
      Random seeds = new Random(SEED);
      AtomicInteger schemaTurns = new AtomicInteger();
      long start = System.nanoTime();
      try {
        for (int number = 0; number < CLIENTS; number++) {
          clients.add(new Client(number, seeds.nextLong(), run, schemaTurns));
          clients.get(number).load();
        }
        createIndexes(run);
        db.close();
        conduct(sandbox, run, clients);
        checkHealing(run);
        for (Client client : clients) {
          client.auditAll();
        }
      } catch (AssertionError | RuntimeException e) {
        System.out.printf("Server:%n%s%n", lastLines(sandbox.serverLog()));
        System.out.printf("Sidecar:%n%s%n", lastLines(sandbox.sidecarLog()));
        throw e;
      } finally {
        clients.forEach(Client::close);
        System.out.printf(
            "Model test, seed %d: %d operations in %d s%n%s%n",
            SEED,
            run.pace().taken(),
            TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start),
            run.tally());
      }
      assertThat(sandbox.serverLog().lines())
          .as("crashes other than the kills")
          .noneMatch(line -> line.matches(".*(PANIC|terminated by signal (?!9:)).*"));
      checkCoverage(run);
    }
  }

  private static List<Subject> createTables(Database db) {
    List<Subject> subjects = new ArrayList<>();
    for (Variant variant : Kinds.variants()) {
      subjects.add(Subject.create(db, subjects.size(), variant));
    }
    db.execute("CREATE TABLE outcomes (name text PRIMARY KEY)");
    return subjects;
  }

  private static void createIndexes(Run run) {
    for (int i = 0; i < run.subjects().size(); i++) {
      run.db().execute(run.subjects().get(i).createIndex("", (i + SEED) % 2 == 0));
    }
    run.db()
        .execute(
            "CREATE SCHEMA learned", "IMPORT FOREIGN SCHEMA public FROM SERVER lsi INTO learned");
  }

  /** Lets the clients work, with the kills evenly among their operations. */
  private static void conduct(Sandbox sandbox, Run run, List<Client> clients) {
    Pace pace = run.pace();
    List<Kill> ways = List.of(Kill.values());
    CompletableFuture<?>[] working =
        clients.stream()
            .map(client -> CompletableFuture.runAsync(client::work, ModelTest::startThread))
            .toArray(CompletableFuture[]::new);
    try {
      for (int kills = 0; kills < KILLS; kills++) {
        int moment = (int) ((long) OPERATIONS * (kills + 1) / (KILLS + 1));
        pace.allow(moment + OPERATIONS_PER_OUTAGE);
        if (!pace.reach(moment)) {
          break;
        }
        Kill kill = ways.get(kills % ways.size());
        long struck = System.nanoTime();
        kill.strike(sandbox);
        run.tally().add("milliseconds to restart", kill, (System.nanoTime() - struck) / 1_000_000);
        run.tally().count("kills", kill);
      }
      pace.allow(OPERATIONS);
      pace.reach(OPERATIONS);
    } finally {
      pace.end();
    }
    CompletableFuture.allOf(working).join();
  }

  private static void startThread(Runnable task) {
    Thread thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
  }

  /** Nobody but the sidecar rebuilds anything here. */
  private static void checkHealing(Run run) {
    Database db = run.db();
    List<String> healthy =
        run.subjects().stream().map(subject -> subject.index() + "|ready|null").toList();
    await()
        .atMost(Duration.ofMinutes(2))
        .untilAsserted(
            () ->
                assertThat(db.rows("SELECT index_name, state, reason FROM lsi_indexes"))
                    .containsExactlyInAnyOrderElementsOf(healthy));
    for (Subject subject : run.subjects()) {
      assertThat(db.value("SELECT lsi_verify(?::regclass)", subject.index()))
          .isEqualTo(db.value("SELECT count(*) FROM " + subject.table()));
    }
    assertThat(db.rows("SELECT gid FROM pg_prepared_xacts")).isEmpty();
  }

  private static void checkCoverage(Run run) {
    Tally tally = run.tally();
    assertThat((double) tally.get("questions", "answered") / tally.get("questions", "asked"))
        .as("the share of questions that an index answered")
        .isGreaterThan(LEAST_ANSWERED);
    assertThat(Question.Route.values())
        .allMatch(route -> tally.get("answers by route", route) > 0, "has given answers");
    assertThat(run.subjects())
        .allMatch(each -> tally.get("answers by variant", each.label()) > 0, "has given answers");
  }

  private static String lastLines(String log) {
    List<String> lines = log.lines().toList();
    return String.join("\n", lines.subList(Math.max(0, lines.size() - 40), lines.size()));
  }
}
