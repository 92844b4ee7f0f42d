package org.pglsi.cli.install;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.exception.FlywayValidateException;
import org.pglsi.cli.connect.ConnectionSettings;
import org.pglsi.cli.error.CommandException;
import org.pglsi.server.jdbc.Sql;
import org.pglsi.server.transport.Release;

/**
 * Runs the scripts in migrations/. Flyway keeps its history in our schema, not among the user's
 * tables.
 */
public final class Installer {
  /** Flyway holds one connection for its history, one to migrate and one for callbacks. */
  private static final int CONNECTIONS = 3;

  /** Flyway's own queries qualify little, and a database's owner chooses its default path. */
  static final String SAFE_PATH = "SET search_path = pg_catalog, pg_temp";

  private Installer() {}

  /**
   * Creates or updates the extension, our schema and the role, and returns the extension as it then
   * is.
   */
  public static InstalledExtension install(ConnectionSettings settings) throws SQLException {
    // Not pooled: HikariCP takes the error for a missing extension to mean a broken connection.
    try (Connection connection = settings.connect()) {
      requireSuperuser(connection);
      rehearse(connection);
      MetaSchema.claim(connection);
    }
    try (HikariDataSource pool = settings.pool(CONNECTIONS, SAFE_PATH)) {
      Flyway.configure()
          .dataSource(pool)
          .locations("classpath:org/pglsi/migrations")
          .failOnMissingLocations(true)
          .schemas(MetaSchema.NAME)
          .loggers("slf4j")
          .load()
          .migrate();
      try (Connection connection = pool.getConnection()) {
        return InstalledExtension.find(connection);
      }
    } catch (FlywayValidateException e) {
      throw new CommandException(
          "the history in schema "
              + MetaSchema.NAME
              + " does not match this version: "
              + e.getMessage(),
          "Run lsi install from the version that wrote it, or a later one.",
          e);
    }
  }

  static void requireSuperuser(Connection connection) throws SQLException {
    if (!new Sql(connection).texts("SHOW is_superuser").contains("on")) {
      throw new CommandException(
          "this role may not create or drop the extension",
          "Connect as a superuser, with PGUSER or --username.");
    }
  }

  private static void update(Connection connection) throws SQLException {
    String present = InstalledExtension.find(connection).version();
    try {
      new Sql(connection).execute("ALTER EXTENSION lsi UPDATE");
    } catch (SQLException e) {
      if (!"22023".equals(e.getSQLState())) {
        throw e;
      }
      throw new CommandException(
          "the extension's SQL objects in this database are release %s, which the server's files cannot update (this command is release %s)"
              .formatted(present, Release.NAME),
          "Install release " + present + " or a later one on the server.",
          e);
    }
  }

  /**
   * Fails before Flyway has made anything. It takes a trial, because pg_available_extensions does
   * not look in extension_destdir.
   */
  private static void rehearse(Connection connection) throws SQLException {
    connection.setAutoCommit(false);
    try {
      new Sql(connection).execute("CREATE EXTENSION IF NOT EXISTS lsi");
      update(connection);
    } catch (SQLException e) {
      switch (String.valueOf(e.getSQLState())) {
        case "0A000", "58P01" ->
            throw new CommandException(
                "the server does not have the extension's files",
                "On the server's machine, run: sudo lsi server-files add",
                e);
        default -> throw e;
      }
    } finally {
      connection.rollback();
    }
  }
}
