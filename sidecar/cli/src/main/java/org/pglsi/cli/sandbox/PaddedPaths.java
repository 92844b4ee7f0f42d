package org.pglsi.cli.sandbox;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.pglsi.cli.error.CommandException;

/**
 * The directories that are compiled into a program from conda. It was built under a long prefix,
 * which installing overwrote and padded with zeros. That breaks PostgreSQL's own relocation, but
 * leaves room to overwrite them once more in a copy.
 */
final class PaddedPaths {
  private PaddedPaths() {}

  /**
   * Writes {@code program} to {@code copy}, with each key of {@code moves} changed to its value.
   */
  static void rewrite(Path program, Map<Path, Path> moves, Path copy, Account account)
      throws IOException {
    String image = Files.readString(program, ISO_8859_1);
    for (Map.Entry<Path, Path> move : moves.entrySet()) {
      String wanted = terminated(move.getValue());
      String present = terminated(move.getKey());
      String padded = present + "\0".repeat(wanted.length() - present.length());
      if (!image.contains(padded)) {
        throw new CommandException(
            "%s cannot be made to look in %s for the extension".formatted(program, move.getValue()),
            "Choose a shorter --dir, or another server with PG_CONFIG.");
      }
      image = image.replace(padded, wanted);
    }
    Path rewritten = Files.createTempFile("lsi", ".program");
    try {
      account.copy(Files.writeString(rewritten, image, ISO_8859_1), copy);
    } finally {
      Files.delete(rewritten);
    }
  }

  /** A whole C string, with one character for each byte. */
  private static String terminated(Path path) {
    return "\0" + new String(path.toString().getBytes(UTF_8), ISO_8859_1) + "\0";
  }
}
