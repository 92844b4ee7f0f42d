package org.pglsi.cli;

import org.pglsi.cli.compare.CompareCommand;
import org.pglsi.cli.error.ErrorReport;
import org.pglsi.cli.files.ServerFilesCommand;
import org.pglsi.cli.install.InstallCommand;
import org.pglsi.cli.install.UninstallCommand;
import org.pglsi.cli.load.LoadCommand;
import org.pglsi.cli.sandbox.SandboxCommand;
import org.pglsi.cli.status.StatusCommand;
import org.pglsi.server.transport.Release;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/**
 * The {@code lsi} command. A subcommand reports a failure by throwing {@code CommandException},
 * {@code SQLException} or {@code IOException}.
 */
@Command(
    name = "lsi",
    description = "Learned spatial indexes for PostgreSQL.",
    synopsisSubcommandLabel = "COMMAND",
    versionProvider = Lsi.Version.class,
    exitCodeListHeading = "Exit codes:%n",
    exitCodeList = {"0:Success", "1:Failure", "2:Wrong usage"},
    footerHeading = "Examples:%n",
    footer = {
      "  lsi sandbox start --dir /var/tmp/try",
      "  lsi status --dbname maps",
      "  lsi compare --help"
    },
    subcommands = {
      SandboxCommand.class,
      ServerFilesCommand.class,
      InstallCommand.class,
      UninstallCommand.class,
      ServeCommand.class,
      StatusCommand.class,
      LoadCommand.class,
      CompareCommand.class,
      CompletionCommand.class,
    })
public final class Lsi {
  // As in psql, -h names the host.
  @Option(
      names = {"-?", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  public static void main(String[] args) {
    int code = commandLine().execute(args);
    // PrintStream swallows errors, and output that a full disk has cut short is no success.
    if (System.out.checkError() && code != ExitCode.SOFTWARE) {
      System.err.println("lsi: cannot write all of the output");
      System.err.println("hint: Check the file or pipe that it goes to.");
      code = ExitCode.SOFTWARE;
    }
    System.exit(code);
  }

  /** The command with its error handling, ready to execute. */
  public static CommandLine commandLine() {
    return new CommandLine(new Lsi())
        .setExpandAtFiles(false)
        .setExecutionExceptionHandler(
            (thrown, command, parsed) -> {
              ErrorReport.print(thrown, command.getErr());
              return ExitCode.SOFTWARE;
            });
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"lsi " + Release.NAME};
    }
  }
}
