package org.pglsi.cli.install;

import java.sql.SQLException;
import java.util.concurrent.Callable;
import org.pglsi.cli.connect.ConnectionOptions;
import org.pglsi.cli.connect.ConnectionSettings;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

/** {@code lsi install}. */
@Command(
    name = "install",
    description = "Create or update the extension in a database. Safe to repeat.")
public final class InstallCommand implements Callable<Integer> {
  @Mixin ConnectionOptions connection = new ConnectionOptions();

  @Override
  public Integer call() throws SQLException {
    ConnectionSettings settings = connection.settings();
    InstalledExtension extension = Installer.install(settings);
    System.out.printf(
        "lsi %s is installed in database \"%s\", schema %s.%n",
        extension.version(), settings.database(), extension.schema());
    return ExitCode.OK;
  }
}
