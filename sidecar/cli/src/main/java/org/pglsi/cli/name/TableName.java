package org.pglsi.cli.name;

import java.sql.Connection;
import java.sql.SQLException;
import org.pglsi.cli.error.CommandException;
import org.pglsi.server.jdbc.Sql;

/** Turns a table's name from the command line into SQL that can be nothing but a name. */
public final class TableName {
  private static final String NOT_AN_IDENTIFIER = "22023";

  private TableName() {}

  /**
   * Reads {@code typed} as SQL would ({@code geo.towns}, {@code "Towns"}). What SQL would reject
   * ({@code my towns}) is the name itself. The connection must not be in a transaction.
   */
  public static String quote(Connection connection, String typed) throws SQLException {
    if (typed.isBlank()) {
      throw new CommandException("the table's name is empty", "Give a name such as towns.");
    }
    try {
      return evaluate(
          connection,
          "SELECT pg_catalog.string_agg(pg_catalog.quote_ident(part::pg_catalog.name), '.')"
              + " FROM pg_catalog.unnest(pg_catalog.parse_ident(?)) part",
          typed);
    } catch (SQLException e) {
      if (!NOT_AN_IDENTIFIER.equals(e.getSQLState())) {
        throw e;
      }
      return evaluate(connection, "SELECT pg_catalog.quote_ident(?::pg_catalog.name)", typed);
    }
  }

  /** Whether a relation has the name that {@link #quote} returned. */
  public static boolean exists(Connection connection, String quoted) throws SQLException {
    return evaluate(
            connection, "SELECT (pg_catalog.to_regclass(?) IS NOT NULL)::pg_catalog.text", quoted)
        .equals("true");
  }

  private static String evaluate(Connection connection, String sql, String argument)
      throws SQLException {
    return new Sql(connection).rows(sql, row -> row.getString(1), argument).get(0);
  }
}
