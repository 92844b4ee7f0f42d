package org.pglsi.e2e.model;

import java.sql.SQLException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;

/** One connection's share of the run: seeded operations, for as long as the pace allows. */
final class Client implements AutoCloseable {
  private static final List<String> ISOLATIONS =
      List.of("READ COMMITTED", "READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE");

  /** DDL trains models, so it takes far longer than other operations. */
  private static final int OPERATIONS_PER_DDL = 200;

  private final int number;
  private final Run run;
  private final AtomicInteger schemaTurns;
  private final Shapes shapes;
  private final Session session;

  /** For upkeep while the first session is inside a transaction. */
  private final Session second;

  private final Ledger ledger = new Ledger();
  private final Transaction transaction;
  private final Reader reader;
  private final Writer writer;
  private final SchemaChanges schemaChanges;

  Client(int number, long seed, Run run, AtomicInteger schemaTurns) {
    this.number = number;
    this.run = run;
    this.schemaTurns = schemaTurns;
    shapes = new Shapes(new Random(seed));
    session = new Session(run.db());
    second = new Session(run.db());
    transaction = new Transaction(run, session, ledger, number);
    reader = new Reader(run, session, shapes);
    writer = new Writer(number, session, shapes, ledger);
    schemaChanges = new SchemaChanges(run, session, shapes, transaction, reader, writer);
  }

  void load() throws SQLException {
    transaction.begin("READ COMMITTED");
    for (Subject subject : run.subjects()) {
      writer.copy(subject, Writer.USUAL_ROWS);
    }
    transaction.end(true);
  }

  /** Returns when the run is over, with no transaction left open or prepared. */
  void work() {
    try {
      while (true) {
        try {
          operate();
        } catch (SQLException e) {
          run.tolerate(e);
          transaction.recover();
        }
        reader.forgetCursorsFrom(0);
      }
    } catch (CancellationException over) {
      transaction.recover();
    } catch (AssertionError | RuntimeException e) {
      run.pace().end();
      close();
      throw new AssertionError("client " + number + " failed after\n" + session.history(), e);
    }
  }

  private void operate() throws SQLException {
    Subject subject = run.pick(shapes);
    int choice = shapes.random().nextInt(100);
    if (schemaTurns.get() < run.pace().taken() / OPERATIONS_PER_DDL && shapes.chance(50)) {
      run.pace().take();
      schemaChanges.makeNext(subject, schemaTurns);
    } else if (choice < 12) {
      run.pace().take();
      maintain(session, subject);
    } else if (choice < 16) {
      run.pace().take();
      audit(subject);
    } else {
      transact(subject);
    }
  }

  private void transact(Subject subject) throws SQLException {
    String isolation = shapes.oneOf(ISOLATIONS);
    transaction.begin(isolation);
    run.tally().count("isolation", isolation);
    for (int steps = 1 + shapes.random().nextInt(10); steps > 0; steps--) {
      attempt(() -> step(shapes.chance(90) ? subject : run.pick(shapes)));
    }
    while (reader.hasCursor() && shapes.chance(90)) {
      attempt(reader::finishCursor);
    }

    boolean commit = shapes.chance(80);
    if (!shapes.chance(10)) {
      transaction.end(commit);
      return;
    }
    transaction.prepare(commit);
    run.pace().take();

    // The server cannot see the deadlock with DDL that waits for the prepared transaction.
    session.execute("BEGIN; SET LOCAL lock_timeout = 50");
    reader.ask(subject);
    session.execute("COMMIT");
    transaction.endPrepared();
  }

  private interface Step {
    void run() throws SQLException;
  }

  /** An error costs only the newest savepoint, if there is one. */
  private void attempt(Step step) throws SQLException {
    run.pace().take();
    try {
      step.run();
    } catch (SQLException e) {
      if (transaction.depth() == 0) {
        throw e;
      }
      run.tolerate(e);
      rollBackSavepoint();
    }
  }

  private void step(Subject subject) throws SQLException {
    int choice = shapes.random().nextInt(100);
    if (choice < 36) {
      run.tally().count("operations", writer.change(subject));
    } else if (choice < 42) {
      transaction.savepoint();
      run.tally().count("operations", "savepoint");
    } else if (choice < 54 && transaction.depth() > 0) {
      rollBackSavepoint();
    } else if (choice >= 88) {
      reader.openCursor(subject, transaction.depth());
      if (shapes.chance(25)) {
        maintainMeanwhile(subject);
      }
    } else if (choice >= 80 && reader.hasCursor()) {
      reader.finishCursor();
    } else {
      reader.ask(subject);
    }
  }

  private void rollBackSavepoint() throws SQLException {
    reader.forgetCursorsFrom(transaction.depth());
    transaction.rollBackSavepoint();
    run.tally().count("operations", "rollback to savepoint");
  }

  private void maintain(Session by, Subject subject) throws SQLException {
    int choice = shapes.random().nextInt(100);
    if (choice < 70) {
      // Truncating the heap waits up to five seconds for a lock.
      by.execute("VACUUM (SKIP_LOCKED, INDEX_CLEANUP ON, TRUNCATE false) " + subject.table());
      run.tally().count("operations", "VACUUM");
    } else if (choice < 90) {
      call(by, "lsi_catch_up", "'%s', %s".formatted(subject.index(), shapes.chance(50)));
    } else if (choice < 98) {
      call(by, "lsi_verify", "'" + subject.index() + "'");
    } else {
      by.execute("CHECKPOINT");
      run.tally().count("operations", "CHECKPOINT");
    }
  }

  private void call(Session by, String function, String arguments) throws SQLException {
    try {
      by.execute("SELECT " + function + "(" + arguments + ")");
      run.tally().count("operations", function);
    } catch (SQLException e) {
      // So they refuse an index that DDL is making or has just dropped.
      if (!"42809".equals(e.getSQLState())) {
        throw e;
      }
      run.tally().count("errors", e.getSQLState());
    }
  }

  private void maintainMeanwhile(Subject subject) {
    try {
      second.execute("SET lock_timeout = 50");
      maintain(second, subject);
    } catch (SQLException e) {
      run.tolerate(e);
      second.reset();
    }
  }

  /** Checks that the table holds just what this client has committed. */
  private void audit(Subject subject) throws SQLException {
    String sql =
        "SELECT %s FROM %s WHERE client = %d".formatted(Subject.ROW, subject.table(), number);
    Question.assertSameRows(
        session.column(sql), List.copyOf(ledger.committed(subject).values()), sql);
    run.tally().count("operations", "audit of commits");
  }

  void auditAll() throws SQLException {
    session.reset();
    for (Subject subject : run.subjects()) {
      audit(subject);
    }
  }

  @Override
  public void close() {
    session.close();
    second.close();
  }
}
