package org.pglsi.e2e.model;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.pglsi.e2e.harness.Database;
import org.postgresql.PGConnection;

/** A connection whose errors are part of the run. It remembers its last statements for a report. */
final class Session implements AutoCloseable {
  private static final int REMEMBERED = 12;

  private final Database db;
  private final Deque<String> history = new ArrayDeque<>();

  Session(Database db) {
    this.db = db.newSession();
  }

  void execute(String sql) throws SQLException {
    try (Statement statement = begin(sql)) {
      statement.execute(sql);
    }
  }

  /** The first column of a query's rows. */
  List<String> column(String sql) throws SQLException {
    try (Statement statement = begin(sql);
        ResultSet result = statement.executeQuery(sql)) {
      List<String> values = new ArrayList<>();
      while (result.next()) {
        values.add(result.getString(1));
      }
      return values;
    }
  }

  void copy(String sql, String lines) throws SQLException {
    remember(sql);
    try {
      db.connection().unwrap(PGConnection.class).getCopyAPI().copyIn(sql, new StringReader(lines));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Leaves any transaction; if the server has died, waits until it is back. */
  void reset() {
    await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(100))
        .atMost(Duration.ofMinutes(3))
        .until(this::rollsBack);
  }

  private boolean rollsBack() {
    try (Statement statement = db.connection().createStatement()) {
      statement.execute("ROLLBACK");
      return true;
    } catch (SQLException lost) {
      db.close();
      return false;
    }
  }

  String history() {
    return String.join(";\n", history);
  }

  private Statement begin(String sql) throws SQLException {
    remember(sql);
    return db.connection().createStatement();
  }

  private void remember(String sql) {
    if (history.size() == REMEMBERED) {
      history.removeFirst();
    }
    history.addLast(sql.length() > 700 ? sql.substring(0, 700) + "..." : sql);
  }

  @Override
  public void close() {
    db.close();
  }
}
