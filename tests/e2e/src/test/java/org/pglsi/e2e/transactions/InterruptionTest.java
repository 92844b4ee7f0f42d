package org.pglsi.e2e.transactions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.pglsi.e2e.transactions.Spots.CORNER;
import static org.pglsi.e2e.transactions.Spots.EVERYWHERE;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Kinds;
import org.pglsi.e2e.harness.Sandbox;

/** Transactions that a crash or a cancel cuts through. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class InterruptionTest {
  private Sandbox sandbox;

  @BeforeAll
  void start() {
    // Replay then compares each page with the original, and stops the server if they differ.
    sandbox =
        Sandbox.create(
            "wal_consistency_checking=generic", "max_prepared_transactions=20", "max_wal_size=2GB");
  }

  @AfterAll
  void stop() {
    sandbox.close();
  }

  @Test
  void replayRestoresTheJournalAndPreparedTransactions() {
    try (Database db = sandbox.defaultDatabase()) {
      List<Spots> tables = Kinds.all().stream().map(kind -> Spots.create(db, kind, 300)).toList();
      writeEveryKindOfRecord(db, tables.get(0));
      for (String outcome : List.of("kept", "undone")) {
        db.execute("BEGIN");
        for (Spots spots : tables) {
          spots.insert(db, outcome.equals("kept") ? 1001 : 2001, 100);
          spots.run(db, "DELETE FROM $table WHERE id = " + outcome.length());
        }
        db.execute("PREPARE TRANSACTION '" + outcome + "'");
      }

      db.close();
      sandbox.killServer();
      sandbox.killSidecar();
      sandbox.start();
      assertThat(sandbox.serverLog()).contains("redo done").doesNotContain("inconsistent page");

      tables.forEach(spots -> assertThat(spots.check(db)).isEqualTo(300));
      db.execute("COMMIT PREPARED 'kept'", "ROLLBACK PREPARED 'undone'");
      for (Spots spots : tables) {
        assertThat(spots.check(db)).isEqualTo(399);
        spots.vacuum(db);
        assertThat(spots.value(db, "SELECT lsi_verify('$index')")).isEqualTo("399");
      }
      assertThat(db.rows("SELECT action FROM lsi_meta.upkeep_log WHERE action = 'rebuild'"))
          .isEmpty();
    }
  }

  /** New and reused pages, trims, deletes and a shrink. The table ends as it began. */
  private static void writeEveryKindOfRecord(Database db, Spots spots) {
    for (int round = 0; round < 4; round++) {
      spots.insert(db, 10_000 + 1000 * round, 200);
      spots.run(db, "SELECT lsi_catch_up('$index', true)");
    }
    spots.run(db, "DELETE FROM $table WHERE id >= 10000");
    spots.vacuum(db);
  }

  /** The sidecar is paused, so each cancelled request is answered late. */
  @Test
  void theQueryAfterACancelledOneGetsItsOwnReply() {
    try (Database db = sandbox.newDatabase();
        Database canceller = db.newSession()) {
      Spots spots = Spots.create(db, Kinds.all().get(0), 2000);
      String pid = db.value("SELECT pg_backend_pid()");
      String waiting = "SELECT wait_event_type FROM pg_stat_activity WHERE pid = " + pid;
      int inCorner = spots.checkWindow(db, CORNER);
      for (Route route : Route.values()) {
        String query = route.window(spots, EVERYWHERE);
        route.force(db, query);
        sandbox.pauseSidecar();
        try {
          CompletableFuture<String> state =
              CompletableFuture.supplyAsync(() -> db.error(query).getSQLState());
          await().until(() -> canceller.value(waiting).equals("Extension"));
          canceller.execute("SELECT pg_cancel_backend(" + pid + ")");
          assertThat(state.join()).isEqualTo("57014");
        } finally {
          sandbox.resumeSidecar();
        }
        assertThat(db.rows(Route.FUNCTION.window(spots, CORNER))).hasSize(inCorner);
        assertThat(spots.checkWindow(db, CORNER)).isEqualTo(inCorner);
      }
    }
  }
}
