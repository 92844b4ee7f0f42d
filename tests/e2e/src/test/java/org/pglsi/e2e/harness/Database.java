package org.pglsi.e2e.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/**
 * One superuser session in a sandbox's database. It connects on first use, and again after {@link
 * #close}. A row is its columns as text joined by "|", with NULL as "null".
 */
public final class Database implements AutoCloseable {
  private final Sandbox sandbox;
  private final String name;
  private Connection connection;

  Database(Sandbox sandbox, String name) {
    this.sandbox = sandbox;
    this.name = name;
  }

  public String name() {
    return name;
  }

  /** A further session in the same database. */
  public Database newSession() {
    return new Database(sandbox, name);
  }

  /** This session's connection. */
  public Connection connection() throws SQLException {
    if (connection == null) {
      Map<String, String> env = environment();
      // Nothing is prepared, so values keep the server's text and an oracle never reuses a plan.
      String url =
          "jdbc:postgresql://%s:%s/%s?prepareThreshold=0&sslmode=disable&socketTimeout=300";
      connection =
          DriverManager.getConnection(
              url.formatted(env.get("PGHOST"), env.get("PGPORT"), name),
              env.get("PGUSER"),
              env.get("PGPASSWORD"));
    }
    return connection;
  }

  public Map<String, String> environment() {
    Map<String, String> variables = new HashMap<>(sandbox.environment());
    variables.put("PGDATABASE", name);
    return variables;
  }

  public Program.Result lsi(Object... arguments) {
    return Program.lsi(arguments).in(environment()).run();
  }

  public Program.Result psql(Object... arguments) {
    return Program.psql(arguments).in(environment()).run();
  }

  /** Runs each statement in turn. */
  public void execute(String... statements) {
    for (String sql : statements) {
      try (Statement statement = connection().createStatement()) {
        statement.execute(sql);
      } catch (SQLException e) {
        throw new AssertionError(sql + "\n" + e.getMessage(), e);
      }
    }
  }

  /** For index-only scans. Upkeep's snapshot can keep one VACUUM from finding the rows visible. */
  public void vacuumUntilAllVisible(String table) {
    String done = "SELECT relallvisible = relpages FROM pg_class WHERE oid = ?::regclass";
    IndexedTable.patiently()
        .alias("the visibility map of " + table)
        .until(
            () -> {
              execute("VACUUM " + table);
              return value(done, table).equals("t");
            });
  }

  public List<String> rows(String query, Object... parameters) {
    try (PreparedStatement statement = connection().prepareStatement(query)) {
      for (int i = 0; i < parameters.length; i++) {
        statement.setObject(i + 1, parameters[i]);
      }
      try (ResultSet result = statement.executeQuery()) {
        int columns = result.getMetaData().getColumnCount();
        List<String> rows = new ArrayList<>();
        while (result.next()) {
          StringJoiner row = new StringJoiner("|");
          for (int column = 1; column <= columns; column++) {
            row.add(result.getString(column));
          }
          rows.add(row.toString());
        }
        return rows;
      }
    } catch (SQLException e) {
      throw new AssertionError(query + "\n" + e.getMessage(), e);
    }
  }

  /** The only row of a query. */
  public String value(String query, Object... parameters) {
    List<String> rows = rows(query, parameters);
    assertThat(rows).as(query).hasSize(1);
    return rows.get(0);
  }

  /** Asserts that the server refuses a statement, and returns its SQLSTATE, message and hint. */
  public ServerErrorMessage error(String sql) {
    try (Statement statement = connection().createStatement()) {
      statement.execute(sql);
    } catch (SQLException e) {
      if (e instanceof PSQLException refusal && refusal.getServerErrorMessage() != null) {
        return refusal.getServerErrorMessage();
      }
      throw new AssertionError(sql + "\n" + e.getMessage(), e);
    }
    throw new AssertionError("no error from " + sql);
  }

  public String plan(String query) {
    return String.join("\n", rows("EXPLAIN (VERBOSE, COSTS OFF) " + query));
  }

  public void assertPlanContains(String query, String... parts) {
    assertThat(plan(query)).as("the plan of %s", query).contains(parts);
  }

  /** The rows of a query with every index switched off; it checks that the plan has none. */
  public List<String> sequentialScan(String query) {
    return withoutIndexes(
        () -> {
          assertThat(plan(query))
              .as("the oracle's plan")
              .contains("Seq Scan")
              .doesNotContain("Index Scan", "Index Only Scan", "Foreign Scan", "Custom Scan");
          return rows(query);
        });
  }

  <T> T withoutIndexes(Supplier<T> work) {
    String set =
        "SELECT set_config(name, value, false) FROM unnest("
            + "'{enable_indexscan,enable_indexonlyscan,enable_bitmapscan,enable_seqscan}'::text[],"
            + " ?::text[]) AS s (name, value)";
    String before =
        value(
            "SELECT ARRAY[current_setting('enable_indexscan'), current_setting('enable_indexonlyscan'),"
                + " current_setting('enable_bitmapscan'), current_setting('enable_seqscan')]");
    rows(set, "{off,off,off,on}");
    try {
      return work.get();
    } finally {
      rows(set, before);
    }
  }

  /**
   * Asserts that a query gives the oracle's rows, in any order, and returns how many. There must be
   * some, and a learned index must run, unless an {@link Expect} says otherwise.
   */
  public int assertSameAsSequentialScan(String query, String oracle, Expect... expectations) {
    return compare(query, oracle, List.of(expectations), rows -> rows.stream().sorted().toList());
  }

  /** The same, in the oracle's order. */
  public int assertSameOrderAsSequentialScan(String query, String oracle, Expect... expectations) {
    return compare(query, oracle, List.of(expectations), rows -> rows);
  }

  private int compare(
      String query, String oracle, List<Expect> expectations, UnaryOperator<List<String>> arrange) {
    List<String> expected = sequentialScan(oracle);
    List<String> actual = IndexReads.of(this).checkedRows(query, expectations);
    assertThat(arrange.apply(actual)).as(query).isEqualTo(arrange.apply(expected));
    boolean empty =
        expected.isEmpty()
            || (oracle.startsWith("SELECT count(*)") && expected.equals(List.of("0")));
    assertThat(empty)
        .withFailMessage("the oracle found %s: %s", empty ? "no rows" : "rows", oracle)
        .isEqualTo(expectations.contains(Expect.NO_ROWS));
    return expected.size();
  }

  boolean isInTransaction() {
    try {
      BaseConnection session = (BaseConnection) connection();
      return !session.isClosed() && session.getTransactionState() != TransactionState.IDLE;
    } catch (SQLException e) {
      throw new AssertionError(e);
    }
  }

  /** Ends the session. */
  @Override
  public void close() {
    try {
      if (connection != null) {
        connection.close();
      }
    } catch (SQLException e) {
      throw new AssertionError(e);
    } finally {
      connection = null;
    }
  }
}
