package org.pglsi.e2e.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps a client's ledger in step with its transactions. Each leaves its name in the table
 * outcomes, which settles a commit whose reply was lost.
 */
final class Transaction {
  private enum Stage {
    OPEN,
    IN_DOUBT,
    /** It is prepared and meant to commit, so no crash may undo it. */
    PROMISED
  }

  private final Run run;
  private final Session session;
  private final Ledger ledger;
  private final int client;
  private final List<Integer> savepoints = new ArrayList<>();
  private int serial;
  private Stage stage = Stage.OPEN;
  private boolean toCommit;

  Transaction(Run run, Session session, Ledger ledger, int client) {
    this.run = run;
    this.session = session;
    this.ledger = ledger;
    this.client = client;
  }

  void begin(String isolation) throws SQLException {
    serial++;
    session.execute("BEGIN ISOLATION LEVEL " + isolation);
  }

  int depth() {
    return savepoints.size();
  }

  void savepoint() throws SQLException {
    session.execute("SAVEPOINT s");
    savepoints.add(ledger.pending());
  }

  /** Undoes the newest savepoint's work, and drops the savepoint. */
  void rollBackSavepoint() throws SQLException {
    session.execute("ROLLBACK TO s; RELEASE s");
    ledger.rollBackTo(savepoints.remove(depth() - 1));
  }

  void end(boolean commit) throws SQLException {
    if (commit && ledger.pending() > 0) {
      leaveName(true);
    }
    session.execute(commit ? "COMMIT" : "ROLLBACK");
    finish(commit, commit ? "committed" : "rolled back");
  }

  void prepare(boolean commit) throws SQLException {
    leaveName(commit);
    session.execute("PREPARE TRANSACTION " + name());
    stage = commit ? Stage.PROMISED : Stage.IN_DOUBT;
  }

  void endPrepared() throws SQLException {
    session.execute((toCommit ? "COMMIT" : "ROLLBACK") + " PREPARED " + name());
    finish(toCommit, toCommit ? "prepared and committed" : "prepared and rolled back");
  }

  /** After an error: ends whatever is left of the transaction, and learns its outcome. */
  void recover() {
    while (true) {
      session.reset();
      try {
        settle();
        return;
      } catch (SQLException e) {
        run.tolerate(e);
      }
    }
  }

  private void settle() throws SQLException {
    if (stage == Stage.OPEN) {
      finish(false, "failed");
    } else if (exists("pg_prepared_xacts WHERE gid = ")) {
      endPrepared();
    } else {
      boolean committed = exists("outcomes WHERE name = ");
      assertThat(committed || stage != Stage.PROMISED).as("%s has committed", name()).isTrue();
      finish(committed, committed ? "in doubt, found committed" : "in doubt, found undone");
    }
  }

  private boolean exists(String where) throws SQLException {
    return !session.column("SELECT 1 FROM " + where + name()).isEmpty();
  }

  private void leaveName(boolean commit) throws SQLException {
    session.execute("INSERT INTO outcomes VALUES (" + name() + ")");
    toCommit = commit;
    stage = Stage.IN_DOUBT;
  }

  private void finish(boolean committed, String outcome) {
    if (committed) {
      ledger.commit();
    }
    ledger.rollBackTo(0);
    savepoints.clear();
    stage = Stage.OPEN;
    run.tally().count("transactions", outcome);
  }

  private String name() {
    return "'" + client + "." + serial + "'";
  }
}
