package org.pglsi.cli.install;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;
import org.pglsi.cli.connect.ConnectionSettings;
import org.pglsi.cli.error.CommandException;
import org.pglsi.server.jdbc.Sql;

/** Takes back the role that migrations/afterMigrate.sql makes. */
final class SidecarRole {
  static final String NAME = "lsi_sidecar";

  /** Not DROP OWNED, which would also revoke the right to connect to every other database. */
  private static final String REVOCATIONS =
      """
      SELECT format('REVOKE CONNECT ON DATABASE %I FROM lsi_sidecar', datname)
      FROM pg_database, aclexplode(datacl)
      WHERE datname = current_database() AND grantee = to_regrole('lsi_sidecar')
      UNION
      SELECT format('REVOKE USAGE ON SCHEMA %I FROM lsi_sidecar', nspname)
      FROM pg_namespace, aclexplode(nspacl) WHERE grantee = to_regrole('lsi_sidecar')
      """;

  private static final String OTHER_DATABASES =
      "SELECT datname FROM pg_database WHERE datname NOT IN (current_database(), 'template0')"
          + " AND datconnlimit <> -2 ORDER BY oid";

  private static final String STILL_IN_USE = "2BP01";

  private SidecarRole() {}

  static boolean exists(Connection connection) throws SQLException {
    return new Sql(connection).findsAny("SELECT 1 FROM pg_roles WHERE rolname = '" + NAME + "'");
  }

  /** Revokes what the role was granted for this database. */
  static void revoke(Connection connection) throws SQLException {
    for (String revocation : new Sql(connection).texts(REVOCATIONS)) {
      new Sql(connection).execute(revocation);
    }
  }

  /** Drops the role, or returns why it has to stay. */
  static Optional<String> dropIfUnneeded(Connection connection, ConnectionSettings settings)
      throws SQLException {
    // CREATE EXTENSION alone leaves no trace in the shared catalogs, so each database is asked.
    for (String database : new Sql(connection).texts(OTHER_DATABASES)) {
      try (Connection other = settings.withDatabase(database).connect()) {
        if (InstalledExtension.isPresent(other)) {
          return Optional.of("database \"" + database + "\" has the extension");
        }
      } catch (CommandException e) {
        return Optional.of("it may be needed elsewhere; " + e.getMessage());
      }
    }
    try {
      new Sql(connection).execute("DROP ROLE IF EXISTS " + NAME);
      return Optional.empty();
    } catch (SQLException e) {
      if (!STILL_IN_USE.equals(e.getSQLState())) {
        throw e;
      }
      return Optional.of("it still has rights or objects, which DROP ROLE " + NAME + " lists");
    }
  }
}
