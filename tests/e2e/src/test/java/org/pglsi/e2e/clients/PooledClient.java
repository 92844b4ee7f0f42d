package org.pglsi.e2e.clients;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** A client of a transaction pool: it leaves nothing in a session beyond its transaction. */
final class PooledClient implements AutoCloseable {
  private final Connection connection;

  PooledClient(PgBouncer bouncer) throws SQLException {
    connection = bouncer.connect();
  }

  /** Starts a transaction with one snapshot, and returns the process id of its backend. */
  String begin() throws SQLException {
    execute("BEGIN ISOLATION LEVEL REPEATABLE READ");
    return column("SELECT pg_backend_pid()").get(0);
  }

  /** Returns the number of rows changed. */
  int execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      return statement.executeUpdate(sql);
    }
  }

  List<String> column(String query) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(query)) {
      List<String> values = new ArrayList<>();
      while (rows.next()) {
        values.add(rows.getString(1));
      }
      return values;
    }
  }

  String plan(String query) throws SQLException {
    return String.join("\n", column("EXPLAIN (COSTS OFF) " + query));
  }

  /** The oracle, in the open transaction's snapshot. */
  List<String> sequentialScan(String query) throws SQLException {
    execute(
        "SAVEPOINT oracle; SET LOCAL enable_indexscan = off; SET LOCAL enable_bitmapscan = off");
    assertThat(plan(query)).contains("Seq Scan").doesNotContain("Index");
    List<String> values = column(query);
    execute("ROLLBACK TO oracle");
    return values;
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
