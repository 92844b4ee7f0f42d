package org.pglsi.cli.install;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.Callable;
import org.pglsi.cli.connect.ConnectionOptions;
import org.pglsi.cli.connect.ConnectionSettings;
import org.pglsi.server.jdbc.Sql;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

/** {@code lsi install}. */
@Command(
    name = "install",
    description =
        "Create or update the extension in a database, and the sidecar's role. Safe to repeat.",
    footerHeading = "Examples:%n",
    footer = "  lsi install -U postgres -d maps")
public final class InstallCommand implements Callable<Integer> {
  @Mixin ConnectionOptions connection = new ConnectionOptions();

  @Override
  public Integer call() throws SQLException {
    ConnectionSettings settings = connection.settings();
    InstalledExtension extension = Installer.install(settings);
    System.out.printf(
        "lsi %s is installed in database \"%s\", schema %s.%n",
        extension.version(), settings.database(), extension.schema());
    if (hasFormerSocketDirectory(settings)) {
      System.out.println(
          """

          To finish the upgrade from release 0.1.0, restart the sidecar if it is still the old
          one, and have older sessions reconnect. Then delete pgsql_tmp.lsi in the data
          directory, on which pg_rewind fails.\
          """);
    }
    System.out.printf(
        """

        Run the sidecar on the server's machine, as its account:
          lsi serve --pgdata DIR --username %1$s
        To let that role in without a password, add these lines once, and reload the server.
        Put the server's account in place of postgres, if it has another name.
          at the top of pg_hba.conf:  local all %1$s peer map=lsi
          in pg_ident.conf:           lsi postgres %1$s
        """,
        SidecarRole.NAME);
    return ExitCode.OK;
  }

  private static boolean hasFormerSocketDirectory(ConnectionSettings settings) throws SQLException {
    try (Connection connection = settings.connect()) {
      return new Sql(connection)
          .findsAny("SELECT 1 FROM pg_catalog.pg_stat_file('pgsql_tmp.lsi', true) WHERE isdir");
    }
  }
}
