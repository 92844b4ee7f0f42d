package org.pglsi.e2e.operating;

import static org.pglsi.e2e.harness.IndexedTable.patiently;

import java.util.concurrent.CompletableFuture;
import org.pglsi.e2e.harness.Database;

/** A build on the table {@code spots} that stands still at one row, until it is let go. */
final class HeldBuild implements AutoCloseable {
  static final int ROWS = 20_000;
  static final String CREATE = "CREATE INDEX held ON spots USING lisa (at) WHERE gate(id)";

  private final Database db;
  private final Database builder;
  private final CompletableFuture<Void> done;

  /** Makes the table, and the predicate that waits at this row while a lock is held. */
  static void prepare(Database db, int row) {
    db.execute(
        // From PostgreSQL 16 on, CREATE TABLE AS leaves empty pages, which progress counts.
        "CREATE TABLE spots (id int, at point)",
        "INSERT INTO spots SELECT i, point(i, -i) FROM generate_series(1, %d) i".formatted(ROWS),
        """
        CREATE FUNCTION gate(id int) RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS $$
        BEGIN
          IF id = %d THEN PERFORM pg_advisory_xact_lock_shared(1); END IF;
          RETURN true;
        END $$"""
            .formatted(row));
  }

  HeldBuild(Database db, String statement) {
    this.db = db;
    this.builder = db.newSession();
    db.execute("SELECT pg_advisory_lock(1)");
    done = CompletableFuture.runAsync(() -> builder.execute(statement));
    String waiting =
        "SELECT FROM pg_stat_activity WHERE wait_event = 'advisory' AND datname = current_database()";
    patiently().until(() -> done.isDone() || !db.rows(waiting).isEmpty());
  }

  void letGo() {
    db.execute("SELECT pg_advisory_unlock_all()");
  }

  /** Waits for the statement to succeed. */
  @Override
  public void close() {
    letGo();
    try (builder) {
      done.join();
    }
  }
}
