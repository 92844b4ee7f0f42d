package org.pglsi.e2e.model;

import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Runs DDL on a subject, and leaves it with its usual names and one valid index. */
final class SchemaChanges {
  enum Change {
    TRUNCATE,
    REINDEX_CONCURRENTLY,
    REWRITE,
    RECREATE,
    VACUUM_FULL,
    RENAME,
    CLUSTER,
    RECREATE_CONCURRENTLY,
    REINDEX,
    RETYPE_IN_PLACE
  }

  private final Run run;
  private final Session session;
  private final Shapes shapes;
  private final Transaction transaction;
  private final Reader reader;
  private final Writer writer;

  SchemaChanges(
      Run run,
      Session session,
      Shapes shapes,
      Transaction transaction,
      Reader reader,
      Writer writer) {
    this.run = run;
    this.session = session;
    this.shapes = shapes;
    this.transaction = transaction;
    this.reader = reader;
    this.writer = writer;
  }

  /**
   * Takes the changes in turn, committed and then rolled back, so that a short run has them all.
   */
  void makeNext(Subject subject, AtomicInteger turns) {
    if (!subject.schemaTurn().tryAcquire()) {
      return;
    }
    int turn = turns.getAndIncrement();
    Change change = Change.values()[turn % Change.values().length];
    try {
      make(subject, change, turn / Change.values().length % 2 == 0);
    } catch (SQLException e) {
      run.tolerate(e);
      run.tally().count("DDL", "failed");
      repair(subject);
    } finally {
      subject.schemaTurn().release();
    }
  }

  private void make(Subject subject, Change change, boolean commit) throws SQLException {
    String table = subject.table();
    String index = subject.index();
    switch (change) {
      case VACUUM_FULL -> session.execute("VACUUM FULL " + table);
      case REINDEX_CONCURRENTLY -> session.execute("REINDEX INDEX CONCURRENTLY " + index);
      case RECREATE_CONCURRENTLY -> {
        session.execute("DROP INDEX CONCURRENTLY " + index);
        session.execute(subject.createIndex("CONCURRENTLY", shapes.chance(50)));
      }
      default -> {
        inTransaction(subject, change, commit);
        run.tally().count("DDL", commit ? change : change + " rolled back");
        return;
      }
    }
    run.tally().count("DDL", change);
  }

  private void inTransaction(Subject subject, Change change, boolean commit) throws SQLException {
    String table = subject.table();
    transaction.begin("READ COMMITTED");

    // The strongest lock first; else most of these would end in a deadlock.
    session.execute("LOCK " + table);
    writer.change(subject);
    switch (change) {
      case TRUNCATE -> writer.truncate(subject);
      case CLUSTER -> session.execute("CLUSTER %s USING %s_pkey".formatted(table, table));
      case REINDEX -> session.execute("REINDEX INDEX " + subject.index());
      case REWRITE -> session.execute("ALTER TABLE " + table + " ALTER tag TYPE int USING tag + 0");
      case RETYPE_IN_PLACE ->
          session.execute("ALTER TABLE " + table + " ALTER location TYPE point");
      case RECREATE -> {
        session.execute("DROP INDEX " + subject.index());
        writer.change(subject); // Without the index, a move breaks a HOT chain.
        session.execute(subject.createIndex("", shapes.chance(50)));
      }
      case RENAME -> rename(subject, subject.renamed());
      default -> throw new IllegalArgumentException(change + " cannot run in a transaction");
    }
    if (change == Change.RENAME) {
      reader.ask(subject.renamed());
    } else {
      writer.change(subject);
      reader.ask(subject);
    }
    transaction.end(commit);
    if (change == Change.RENAME && commit) {
      transaction.begin("READ COMMITTED");
      reader.ask(subject.renamed());
      rename(subject.renamed(), subject);
      transaction.end(true);
    }
  }

  private void rename(Subject from, Subject to) throws SQLException {
    session.execute(
        """
        ALTER FOREIGN TABLE learned.%3$s OPTIONS (SET index_name '%4$s');
        ALTER FOREIGN TABLE learned.%3$s RENAME TO %4$s;
        ALTER TABLE %1$s RENAME TO %2$s; ALTER INDEX %3$s RENAME TO %4$s"""
            .formatted(from.table(), to.table(), from.index(), to.index()));
  }

  /** Does what an operator does after failed DDL. It never rebuilds a valid index. */
  private void repair(Subject subject) {
    while (true) {
      transaction.recover();
      try {
        if (exists(subject.renamed().table())) {
          rename(subject.renamed(), subject);
        }
        for (String invalid : invalidIndexes(subject)) {
          session.execute("DROP INDEX IF EXISTS " + invalid);
        }
        if (!exists(subject.index())) {
          session.execute(subject.createIndex("", shapes.chance(50)));
        }
        return;
      } catch (SQLException e) {
        run.tolerate(e);
      }
    }
  }

  private boolean exists(String relation) throws SQLException {
    return session.column("SELECT to_regclass('" + relation + "')").get(0) != null;
  }

  private List<String> invalidIndexes(Subject subject) throws SQLException {
    return session.column(
        """
        SELECT relname FROM pg_index JOIN pg_class ON oid = indexrelid
        WHERE indrelid = '%s'::regclass AND NOT indisvalid"""
            .formatted(subject.table()));
  }
}
