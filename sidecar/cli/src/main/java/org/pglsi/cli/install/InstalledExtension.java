package org.pglsi.cli.install;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.pglsi.cli.error.CommandException;
import org.pglsi.server.jdbc.Sql;

/**
 * The extension in one database.
 *
 * @param schema the schema of its objects, quoted for SQL
 */
public record InstalledExtension(String version, String schema) {
  static boolean isPresent(Connection connection) throws SQLException {
    return new Sql(connection)
        .findsAny(
            "SELECT 1 FROM pg_catalog.pg_extension WHERE extname OPERATOR(pg_catalog.=) 'lsi'");
  }

  /** Looks it up, or throws an error that says how to install it. */
  public static InstalledExtension find(Connection connection) throws SQLException {
    String query =
        "SELECT extversion, extnamespace::pg_catalog.regnamespace FROM pg_catalog.pg_extension"
            + " WHERE extname OPERATOR(pg_catalog.=) 'lsi'";
    List<InstalledExtension> found =
        new Sql(connection)
            .rowsAsWritten(
                query, row -> new InstalledExtension(row.getString(1), row.getString(2)));
    if (found.isEmpty()) {
      throw new CommandException(
          "the extension is not installed in database \"" + connection.getCatalog() + "\"",
          "Run lsi install, or name another database with --dbname.");
    }
    return found.get(0);
  }
}
