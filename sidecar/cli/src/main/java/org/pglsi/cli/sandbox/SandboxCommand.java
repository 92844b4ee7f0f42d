package org.pglsi.cli.sandbox;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.pglsi.cli.error.CommandException;
import org.pglsi.cli.files.Builds;
import org.pglsi.cli.files.ServerFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code lsi sandbox start}, {@code env} and {@code stop}. */
@Command(
    name = "sandbox",
    description = "Run a private PostgreSQL and sidecar in one directory.",
    synopsisSubcommandLabel = "COMMAND",
    footerHeading = "Example:%n",
    footer = {
      "  lsi sandbox start --dir /var/tmp/try",
      "  eval \"$(lsi sandbox env --dir /var/tmp/try)\" && psql"
    })
public final class SandboxCommand {
  @Spec CommandSpec spec = CommandSpec.create();

  static final class Place {
    @Option(
        names = "--dir",
        required = true,
        paramLabel = "DIR",
        description = "The sandbox's directory.")
    Path path = Path.of("");
  }

  @Command(
      description = {
        "Start whichever of the two is not running, and wait until both answer.",
        "PG_CONFIG chooses the server of a new sandbox."
      },
      footerHeading = "Example:%n",
      footer = "  lsi sandbox start --dir /var/tmp/try --set work_mem=64MB")
  void start(
      @Mixin Place place,
      @Option(
              names = "--port",
              paramLabel = "N",
              description = "Default: the last one, or any free port.")
          int port,
      @Option(
              names = "--set",
              paramLabel = "NAME=VALUE",
              description = "A PostgreSQL setting, kept for later starts. May be repeated.")
          @Nullable Map<String, String> set)
      throws IOException, SQLException {
    if (port < 0 || port > 65535) {
      throw new ParameterException(
          spec.subcommands().get("start"), "--port must be from 1 to 65535");
    }
    Map<String, String> settings = ServerConfiguration.checked(set == null ? Map.of() : set);
    List<ServerFiles> candidates = Builds.chosen();
    Account owner = Account.forCaller();
    SandboxDirectory directory = SandboxDirectory.create(place.path, owner);
    Build build = Build.of(Build.choose(candidates, directory));
    Account account = owner.reaching(Sandbox.needed(directory, build));
    try (FileChannel ignored = directory.lock()) {
      SandboxState state = new Sandbox(directory, account, err()).start(build, port, settings);
      out()
          .println(
              "The sandbox runs on " + SandboxState.HOST + ":" + state.port() + ". To connect:");
      out().println("  eval \"$(lsi sandbox env --dir " + Shell.quote(directory.root()) + ")\"");
    }
  }

  @Command(
      description = "Print the export lines that connect psql and lsi as a superuser.",
      footerHeading = "Example:%n",
      footer = "  eval \"$(lsi sandbox env --dir /var/tmp/try)\"")
  void env(@Mixin Place place) throws IOException {
    Path file = SandboxDirectory.open(place.path, Account.forCaller()).state();
    SandboxState state = Files.exists(file) ? SandboxState.read(file) : null;
    if (state == null || state.port() == 0) {
      throw new CommandException(
          "the sandbox in " + place.path + " has never run",
          "Start it with: lsi sandbox start --dir " + Shell.quote(place.path));
    }
    state
        .environment()
        .forEach((name, value) -> out().println("export " + name + "=" + Shell.quote(value)));
  }

  @Command(
      description = "Stop both. The data stays.",
      footerHeading = "Example:%n",
      footer = "  lsi sandbox stop --dir /var/tmp/try")
  void stop(@Mixin Place place) throws IOException {
    Account account = Account.forCaller();
    SandboxDirectory directory = SandboxDirectory.open(place.path, account);
    try (FileChannel ignored = directory.lock()) {
      new Sandbox(directory, account, err()).stop();
    }
    out().println("The sandbox is stopped.");
  }

  private PrintWriter out() {
    return spec.commandLine().getOut();
  }

  private PrintWriter err() {
    return spec.commandLine().getErr();
  }
}
