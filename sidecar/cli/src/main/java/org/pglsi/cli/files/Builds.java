package org.pglsi.cli.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.pglsi.cli.error.CommandException;

/** Chooses among the extension's builds, of which each major may have one. */
public final class Builds {
  private static final String BINDIR = "bindir";

  private Builds() {}

  /** The build that PG_CONFIG chooses, or else all whose server is there, oldest first. */
  public static List<ServerFiles> chosen() throws IOException {
    Optional<PgConfig> wanted = PgConfig.fromEnvironment();
    if (wanted.isPresent()) {
      return List.of(forServer(wanted.get()));
    }
    List<Path> staged = staged();
    List<ServerFiles> usable = new ArrayList<>();
    for (Path directory : staged) {
      if (hasServer(directory)) {
        usable.add(open(directory));
      }
    }
    if (usable.isEmpty()) {
      throw new CommandException(
          "the extension was built for the PostgreSQL in %s, which is not there"
              .formatted(programs(staged.get(0))),
          "Install that server, or build pg-lsi again with PG_CONFIG set to your server's.");
    }
    return usable;
  }

  private static ServerFiles forServer(PgConfig server) throws IOException {
    for (Path directory : staged()) {
      if (hasServer(directory) && Files.isSameFile(programs(directory), server.programs())) {
        return open(directory);
      }
    }
    throw new CommandException(
        "the extension is not built for the PostgreSQL in %s, which PG_CONFIG chooses"
            .formatted(server.programs()),
        isInstalled()
            ? "Install pg-lsi for that server too, or unset PG_CONFIG."
            : "Run " + buildScript() + " with the same PG_CONFIG, or unset it.");
  }

  /** Never empty. */
  private static List<Path> staged() throws IOException {
    Path top = ServerFiles.home().resolve(isInstalled() ? "extension" : "build/extension");
    List<Path> found = List.of();
    if (Files.isDirectory(top)) {
      try (Stream<Path> entries = Files.list(top)) {
        found = entries.filter(entry -> Files.exists(entry.resolve(BINDIR))).sorted().toList();
      }
    }
    if (found.isEmpty()) {
      throw isInstalled()
          ? new CommandException(top + " is missing or incomplete", "Install pg-lsi again.")
          : new CommandException("the extension is not built yet", "Run " + buildScript() + ".");
    }
    return found;
  }

  private static ServerFiles open(Path staged) throws IOException {
    return new ServerFiles(staged, programs(staged).toRealPath());
  }

  private static boolean hasServer(Path staged) throws IOException {
    return Files.isExecutable(programs(staged).resolve("postgres"));
  }

  private static Path programs(Path staged) throws IOException {
    return Path.of(Files.readString(staged.resolve(BINDIR)).strip());
  }

  private static boolean isInstalled() {
    return Files.exists(ServerFiles.home().resolve("lib/lsi.jar"));
  }

  private static Path buildScript() {
    return ServerFiles.home().resolve("scripts/build");
  }
}
