package org.pglsi.cli.sandbox;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.charset.StandardCharsets;
import org.pglsi.cli.error.CommandException;

/** Runs short programs to their end, and quotes text for sh. */
final class Shell {
  private Shell() {}

  /** What a program printed, on either stream, and how it ended. */
  record Outcome(boolean succeeded, String output) {
    /** The output, or an error that says that it was not possible to {@code action}. */
    String orFail(String action, String hint) {
      if (!succeeded) {
        throw new CommandException("cannot " + action + ": " + output, hint);
      }
      return output;
    }
  }

  static Outcome run(ProcessBuilder builder) throws IOException {
    return run(builder, "");
  }

  static Outcome run(ProcessBuilder builder, String input) throws IOException {
    Process process = builder.redirectErrorStream(true).start();
    try (var stdin = process.getOutputStream()) {
      stdin.write(input.getBytes(StandardCharsets.UTF_8));
    }
    return finish(process);
  }

  static Outcome finish(Process process) throws IOException {
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    try {
      return new Outcome(process.waitFor() == 0, output.strip());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw (IOException) new InterruptedIOException("interrupted").initCause(e);
    }
  }

  /** One word for sh, whatever the text holds. */
  static String quote(Object value) {
    String text = value.toString();
    return text.matches("[A-Za-z0-9_./:-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }
}
