package org.pglsi.cli.install;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.pglsi.cli.connect.ConnectionOptions;
import org.pglsi.cli.connect.ConnectionSettings;
import org.pglsi.cli.error.CommandException;
import org.pglsi.server.jdbc.Sql;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * {@code lsi uninstall}. The indexes go first, in a transaction of their own, because upkeep needs
 * the extension and the role to remove their files.
 */
@Command(
    name = "uninstall",
    description = "Remove pg-lsi from a database. It never drops a table. Safe to repeat.",
    footerHeading = "Examples:%n",
    footer = {
      "  lsi uninstall -U postgres -d maps",
      "  lsi uninstall -U postgres -d maps --cascade"
    })
public final class UninstallCommand implements Callable<Integer> {
  /** A DROP that waits holds up everyone who comes after it. */
  private static final String SET_UP =
      Installer.SAFE_PATH + "; SET lock_timeout = '10s'; SET jit = off";

  private static final String LOCK_NOT_AVAILABLE = "55P03";

  /**
   * A partition's index goes with its parent; a temporary one or a constraint's, with the
   * extension.
   */
  private static final String INDEXES =
      """
      SELECT c.oid::regclass::text
      FROM pg_class c JOIN pg_am a ON a.oid = c.relam JOIN pg_proc p ON p.oid = a.amhandler
      WHERE p.prosrc = 'lsi_handler' AND NOT c.relispartition AND c.relpersistence <> 't'
        AND c.oid NOT IN (SELECT conindid FROM pg_constraint)
      """;

  @Mixin ConnectionOptions options = new ConnectionOptions();

  @Option(
      names = "--cascade",
      description = "Also drop the learned indexes, foreign tables and views that depend on it.")
  boolean cascade;

  @Override
  public Integer call() throws SQLException, InterruptedException {
    ConnectionSettings settings = options.settings();
    try (Connection connection = settings.connect()) {
      Installer.requireSuperuser(connection);
      new Sql(connection).execute(SET_UP);
      List<Dependant> dependants = droppable(connection);
      if (InstalledExtension.isPresent(connection)) {
        dropIndexes(connection);
      }
      dropTheRest(connection);
      dependants.forEach(dependant -> System.out.println("Dropped " + dependant.description()));
      System.out.printf("Database \"%s\" is now without lsi.%n", settings.database());
      if (SidecarRole.exists(connection)) {
        System.out.printf(
            "Role %s %s.%n",
            SidecarRole.NAME,
            SidecarRole.dropIfUnneeded(connection, settings)
                .map(reason -> "stays: " + reason)
                .orElse(
                    "is dropped, as no database has the extension. Stop the sidecar, and delete"
                        + " its index directory and the role's lines in pg_hba.conf and"
                        + " pg_ident.conf"));
      }
    } catch (SQLException e) {
      if (LOCK_NOT_AVAILABLE.equals(e.getSQLState())) {
        throw new CommandException(
            "another session keeps a table or an object of the extension locked",
            "Run lsi uninstall again when its transaction has ended.",
            e);
      }
      throw e;
    }
    return ExitCode.OK;
  }

  /** The dependants, or an error that lists those that may not be dropped. */
  private List<Dependant> droppable(Connection connection) throws SQLException {
    List<Dependant> all = Dependant.findAll(connection);
    List<Dependant> data = all.stream().filter(Dependant::holdsData).toList();
    if (!data.isEmpty()) {
      throw new CommandException(
          "uninstalling would drop your data:" + list(data),
          "Move or change these so that they need neither the extension nor schema lsi_meta.");
    }
    if (!cascade && !all.isEmpty()) {
      throw new CommandException(
          "these depend on the extension:" + list(all),
          "Drop them yourself, or add --cascade. Tables and their rows stay either way.");
    }
    return all;
  }

  private static String list(List<Dependant> dependants) {
    return dependants.stream()
        .map(dependant -> "\n  " + dependant.description())
        .collect(Collectors.joining());
  }

  private void dropIndexes(Connection connection) throws SQLException, InterruptedException {
    List<String> indexes = new Sql(connection).texts(INDEXES);
    if (!cascade || indexes.isEmpty()) {
      return;
    }
    IndexFiles files = new IndexFiles(connection, InstalledExtension.find(connection));
    new Sql(connection).execute("DROP INDEX IF EXISTS " + String.join(", ", indexes));
    List<String> left = files.awaitRemoval();
    if (!left.isEmpty()) {
      System.out.println(
          "No sidecar has removed the index files. One whose upkeep serves another database will;"
              + " otherwise delete these from its index directory:");
      left.forEach(build -> System.out.println("  " + build));
    }
  }

  private void dropTheRest(Connection connection) throws SQLException {
    connection.setAutoCommit(false);
    // Once more, since time has passed.
    droppable(connection);
    new Sql(connection).execute("DROP SCHEMA IF EXISTS " + MetaSchema.NAME + " CASCADE");
    new Sql(connection)
        .execute("DROP EXTENSION IF EXISTS lsi_postgis, lsi" + (cascade ? " CASCADE" : ""));
    SidecarRole.revoke(connection);
    connection.commit();
    connection.setAutoCommit(true);
  }
}
