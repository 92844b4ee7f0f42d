package org.pglsi.cli.install;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.pglsi.cli.error.CommandException;

/**
 * The extension in one database.
 *
 * @param schema the schema of its objects, quoted for SQL
 */
public record InstalledExtension(String version, String schema) {
  static boolean isPresent(Connection connection) throws SQLException {
    return Queries.findsAny(
        connection,
        "SELECT 1 FROM pg_catalog.pg_extension WHERE extname OPERATOR(pg_catalog.=) 'lsi'");
  }

  /** Looks it up, or throws an error that says how to install it. */
  public static InstalledExtension find(Connection connection) throws SQLException {
    String query =
        "SELECT extversion, extnamespace::pg_catalog.regnamespace FROM pg_catalog.pg_extension"
            + " WHERE extname OPERATOR(pg_catalog.=) 'lsi'";
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery(query)) {
      if (!row.next()) {
        throw new CommandException(
            "the extension is not installed in database \"" + connection.getCatalog() + "\"",
            "Run lsi install, or name another database with --dbname.");
      }
      return new InstalledExtension(row.getString(1), row.getString(2));
    }
  }
}
