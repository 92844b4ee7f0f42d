package org.pglsi.server.upkeep;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Runs statements on one connection, each in its own transaction. */
record Sql(Connection connection) {
  /** Makes a value of the current row. */
  interface RowReader<T> {
    T read(ResultSet row) throws SQLException;
  }

  /** A question mark inside a quoted name is no parameter. */
  <T> List<T> rows(String query, RowReader<T> reader, @Nullable Object... parameters)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(query)) {
      for (int i = 0; i < parameters.length; i++) {
        statement.setObject(i + 1, parameters[i]);
      }
      List<T> values = new ArrayList<>();
      if (statement.execute()) {
        try (ResultSet rows = statement.getResultSet()) {
          while (rows.next()) {
            values.add(reader.read(rows));
          }
        }
      }
      return values;
    }
  }

  void call(String query, @Nullable Object... parameters) throws SQLException {
    rows(query, row -> true, parameters);
  }

  /** Runs a statement exactly as it is written. */
  void execute(String text) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.setEscapeProcessing(false);
      statement.execute(text);
    }
  }

  /** A column of type {@code bigint[]}. */
  static Set<Long> numbers(ResultSet row, String column) throws SQLException {
    return Set.copyOf(List.of((Long[]) row.getArray(column).getArray()));
  }

  /** A failure in one line. */
  static String describe(Throwable failure) {
    boolean worded = failure instanceof SQLException && failure.getMessage() != null;
    return (worded ? String.valueOf(failure.getMessage()) : failure.toString())
        .replaceAll("\\s*\\R\\s*", " ");
  }
}
