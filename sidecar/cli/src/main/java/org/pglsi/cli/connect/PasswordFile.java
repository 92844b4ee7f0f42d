package org.pglsi.cli.connect;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.pglsi.cli.error.ErrorReport;

/** libpq's password file. pgJDBC's own reader knows neither socket directories nor permissions. */
final class PasswordFile {
  private static final Pattern FIELD = Pattern.compile("\\G((?:[^:\\\\]|\\\\.)*+):");

  private PasswordFile() {}

  /** The password of the first line that matches {@code wanted}: host, port, database and user. */
  static Optional<String> find(Path file, List<String> wanted) {
    if (!Files.isRegularFile(file)) {
      return Optional.empty();
    }
    try {
      if (!PosixFilePermissions.toString(Files.getPosixFilePermissions(file)).endsWith("------")) {
        System.err.println("lsi: ignoring " + file + ", which others can access; chmod it to 0600");
        return Optional.empty();
      }
      return new String(Files.readAllBytes(file), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .map(line -> FIELD.matcher(line + ":").results().map(PasswordFile::field).toList())
          .filter(fields -> matches(fields, wanted))
          .map(fields -> unescape(fields.get(wanted.size())))
          .findFirst();
    } catch (IOException e) {
      System.err.println("lsi: ignoring the password file: " + ErrorReport.describe(e));
      return Optional.empty();
    }
  }

  private static boolean matches(List<String> fields, List<String> wanted) {
    return fields.size() > wanted.size()
        && IntStream.range(0, wanted.size())
            .allMatch(
                i -> fields.get(i).equals("*") || unescape(fields.get(i)).equals(wanted.get(i)));
  }

  private static String field(MatchResult match) {
    return match.group(1);
  }

  private static String unescape(String field) {
    return field.replaceAll("\\\\(.)", "$1");
  }
}
