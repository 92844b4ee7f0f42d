package org.pglsi.cli.files;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.pglsi.cli.error.CommandException;

/**
 * The server that the variable PG_CONFIG names.
 *
 * @param programs the directory of its programs
 */
record PgConfig(Path programs) {
  private static final String HINT = "Point it at the server's pg_config, or unset it.";

  static Optional<PgConfig> fromEnvironment() {
    String program = System.getenv("PG_CONFIG");
    if (program == null || program.isEmpty()) {
      return Optional.empty();
    }
    String bindir;
    try {
      Process process = new ProcessBuilder(program, "--bindir").redirectErrorStream(true).start();
      process.getOutputStream().close();
      bindir = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
    } catch (IOException e) {
      throw new CommandException("cannot run PG_CONFIG, " + program, HINT, e);
    }
    if (!bindir.startsWith("/") || !Files.isDirectory(Path.of(bindir))) {
      throw new CommandException("PG_CONFIG, " + program + ", names no server's directory", HINT);
    }
    return Optional.of(new PgConfig(Path.of(bindir)));
  }
}
