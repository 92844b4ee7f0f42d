package org.pglsi.cli.files;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.pglsi.cli.error.CommandException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code lsi server-files add} and {@code remove}. */
@Command(
    name = "server-files",
    description = {
      "Put the extension's files into PostgreSQL's directories, or take them out.",
      "PG_CONFIG chooses one server. Default: each that there is a build for."
    },
    synopsisSubcommandLabel = "COMMAND",
    footerHeading = "Example:%n",
    footer = "  sudo lsi server-files add    # the Debian package does this itself")
public final class ServerFilesCommand {
  @Spec CommandSpec spec = CommandSpec.create();

  static final class Place {
    @Option(
        names = "--root",
        paramLabel = "DIR",
        description = "Work under DIR, such as the server's extension_destdir. Default: /.")
    Path root = Path.of("/");
  }

  @Command(
      description = "Copy the files, in place of older ones. The server may be running.",
      footerHeading = "Example:%n",
      footer = "  lsi server-files add --root /var/tmp/staging")
  void add(@Mixin Place place) throws IOException {
    for (ServerFiles files : Builds.chosen()) {
      addFiles(files, place);
    }
  }

  private void addFiles(ServerFiles files, Place place) throws IOException {
    if (files.arePackagedIn(place.root)) {
      out().println("The package has put the files there already.");
      return;
    }
    for (Path path : files.paths()) {
      try {
        files.copy(path, place.root);
      } catch (AccessDeniedException e) {
        throw denied(place.root.resolve(path), e);
      }
      out().println("Wrote " + place.root.resolve(path));
    }
  }

  @Command(
      description = "Delete the files. Run lsi uninstall on each database first.",
      footerHeading = "Example:%n",
      footer = "  lsi server-files remove --root /var/tmp/staging")
  void remove(@Mixin Place place) throws IOException {
    for (ServerFiles files : Builds.chosen()) {
      removeFiles(files, place);
    }
  }

  private void removeFiles(ServerFiles files, Place place) throws IOException {
    if (files.arePackagedIn(place.root)) {
      throw new CommandException(
          "the files belong to the Debian package",
          "Remove it with: apt remove pg-lsi-" + files.major());
    }
    for (Path path : files.paths()) {
      Path target = place.root.resolve(path);
      try {
        out().println((Files.deleteIfExists(target) ? "Deleted " : "There is no ") + target);
      } catch (AccessDeniedException e) {
        throw denied(target, e);
      }
    }
  }

  private static CommandException denied(Path file, AccessDeniedException cause) {
    return new CommandException(
        "this account may not change " + file, "Run the command with sudo.", cause);
  }

  private PrintWriter out() {
    return spec.commandLine().getOut();
  }
}
