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
 * The extension's library and SQL files that came with this command, for one server.
 *
 * @param staged holds each file at the path that it has on the server, as DESTDIR does
 * @param serverPrograms the directory of the PostgreSQL that they were built for
 */
public record ServerFiles(Path staged, Path serverPrograms) {
  /** The clone or the installed tree that bin/lsi runs from. */
  public static Path home() {
    return Path.of(System.getProperty("lsi.home", "."));
  }

  /** The major version of their server. */
  public String major() {
    return String.valueOf(staged.getFileName());
  }

  /** The server's {@code $libdir}, without the leading slash. */
  public Path libraryDirectory() throws IOException {
    return holderOf("lsi.so");
  }

  /** Likewise its shared directory, which holds {@code extension/}. */
  public Path shareDirectory() throws IOException {
    return holderOf("lsi.control").resolveSibling("");
  }

  private Path holderOf(String name) throws IOException {
    return paths().stream()
        .filter(path -> path.endsWith(name))
        .findFirst()
        .orElseThrow(
            () -> new CommandException(staged + " lacks " + name, "Build or install pg-lsi again."))
        .resolveSibling("");
  }

  /** Their paths on the server, without the leading slash. */
  public List<Path> paths() throws IOException {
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
