package org.pglsi.server.jdbc;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs statements on one JDBC connection, which the caller opens, commits and closes.
 *
 * @param warnings is given the warnings that {@link #rows} and {@link #call} raise
 */
public record Sql(Connection connection, Consumer<SQLWarning> warnings) {
  /** Makes a value of the current row. */
  public interface RowReader<T> {
    T read(ResultSet row) throws SQLException;
  }

  /** Ignores the server's warnings. */
  public Sql(Connection connection) {
    this(connection, warning -> {});
  }

  /** Runs a prepared statement and reads its rows. A {@code ?} in a quoted name is no parameter. */
  public <T> List<T> rows(String query, RowReader<T> reader, @Nullable Object... parameters)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(query)) {
      for (int i = 0; i < parameters.length; i++) {
        statement.setObject(i + 1, parameters[i]);
      }
      List<T> values = statement.execute() ? readAll(statement, reader) : List.of();
      for (SQLWarning w = statement.getWarnings(); w != null; w = w.getNextWarning()) {
        warnings.accept(w);
      }
      return values;
    }
  }

  /** Runs a prepared statement for its effect. */
  public void call(String query, @Nullable Object... parameters) throws SQLException {
    rows(query, row -> true, parameters);
  }

  /** Runs a statement exactly as it is written, with no parameters or JDBC escapes. */
  public void execute(String text) throws SQLException {
    rowsAsWritten(text, row -> true);
  }

  /** As {@link #execute}, and reads the rows. It leaves no prepared statement on the server. */
  public <T> List<T> rowsAsWritten(String query, RowReader<T> reader) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.setEscapeProcessing(false);
      return statement.execute(query) ? readAll(statement, reader) : List.of();
    }
  }

  /** The first column of each row of a query, which is run as it is written. */
  public List<String> texts(String query) throws SQLException {
    return rowsAsWritten(query, row -> row.getString(1));
  }

  /** Whether a query, which is run as it is written, returns a row. */
  public boolean findsAny(String query) throws SQLException {
    return !texts(query).isEmpty();
  }

  private static <T> List<T> readAll(Statement statement, RowReader<T> reader) throws SQLException {
    List<T> values = new ArrayList<>();
    try (ResultSet rows = statement.getResultSet()) {
      while (rows.next()) {
        values.add(reader.read(rows));
      }
    }
    return values;
  }

  /** Reads a column of type {@code bigint[]}. */
  public static Set<Long> numbers(ResultSet row, String column) throws SQLException {
    return Set.copyOf(List.of((Long[]) row.getArray(column).getArray()));
  }

  /** Describes a failure in one line. */
  public static String describe(Throwable failure) {
    boolean hasMessage = failure instanceof SQLException && failure.getMessage() != null;
    return (hasMessage ? String.valueOf(failure.getMessage()) : failure.toString())
        .replaceAll("\\s*\\R\\s*", " ");
  }
}
