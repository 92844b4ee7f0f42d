package org.pglsi.cli.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.pglsi.cli.error.CommandException;

/**
 * The extension's library and SQL files that came with this command.
 *
 * @param staged holds each file at the path that it has on the server, as DESTDIR does
 * @param serverPrograms the directory of the PostgreSQL that they were built for
 */
public record ServerFiles(Path staged, Path serverPrograms) {
  private static final String BINDIR = "bindir";

  /** The clone or the installed tree that bin/lsi runs from. */
  public static Path home() {
    return Path.of(System.getProperty("lsi.home", "."));
  }

  /** Finds them, or throws an error that says what is missing. */
  public static ServerFiles locate() throws IOException {
    boolean installed = Files.exists(home().resolve("lib/lsi.jar"));
    Path staged = home().resolve(installed ? "extension" : "build/extension");
    if (!Files.exists(staged.resolve(BINDIR))) {
      throw installed
          ? new CommandException(staged + " is missing or incomplete", "Install pg-lsi again.")
          : new CommandException(
              "the extension is not built yet", "Run " + home().resolve("scripts/build") + ".");
    }
    Path programs = Path.of(Files.readString(staged.resolve(BINDIR)).strip());
    if (!Files.isExecutable(programs.resolve("postgres"))) {
      throw new CommandException(
          "the extension was built for the PostgreSQL in " + programs + ", which is not there",
          "Install that server, or build pg-lsi again with PG_CONFIG set to your server's.");
    }
    return new ServerFiles(staged, programs.toRealPath());
  }

  /** Their paths on the server, without the leading slash. */
  List<Path> paths() throws IOException {
    try (Stream<Path> files = Files.walk(staged)) {
      return files
          .filter(Files::isRegularFile)
          .map(staged::relativize)
          .filter(path -> path.getNameCount() > 1)
          .sorted()
          .toList();
    }
  }

  /** Whether the Debian package has put them under {@code root}: then ours are links to those. */
  boolean arePackagedIn(Path root) throws IOException {
    for (Path path : paths()) {
      Path target = root.resolve(path);
      if (Files.exists(target) && Files.isSameFile(staged.resolve(path), target)) {
        return true;
      }
    }
    return false;
  }

  /** Copies by renaming: a backend that has mapped the old library would crash if it changed. */
  void copy(Path path, Path root) throws IOException {
    Path target = root.resolve(path);
    Path directory = target.resolveSibling("");
    if (!Files.isDirectory(directory)) {
      Files.createDirectories(directory);
    }
    Path partial = Files.createTempFile(directory, ".lsi", ".new");
    try {
      Files.write(partial, Files.readAllBytes(staged.resolve(path)));
      Files.setPosixFilePermissions(partial, PosixFilePermissions.fromString("rw-r--r--"));
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }
}
