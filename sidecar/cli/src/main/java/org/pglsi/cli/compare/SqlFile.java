package org.pglsi.cli.compare;

import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.pglsi.cli.error.CommandException;
import org.pglsi.cli.error.ErrorReport;
import org.postgresql.core.Parser;

/** The statements of a file. A semicolon ends one, except in a string, a name or a comment. */
final class SqlFile {
  private SqlFile() {}

  static List<String> read(Path file) {
    List<String> statements;
    try {
      statements = split(Files.readString(file).replaceFirst("^\\x{FEFF}", ""));
    } catch (CharacterCodingException e) {
      throw new CommandException(file + " is not UTF-8 text", "Save it as UTF-8.", e);
    } catch (IOException e) {
      throw new CommandException(
          "cannot read the queries: " + ErrorReport.describe(e), "Give --sql a file of SQL.", e);
    }
    if (statements.isEmpty()) {
      throw new CommandException(
          file + " holds no query", "Write SELECT statements into it, with semicolons between.");
    }
    return statements;
  }

  static List<String> split(String script) {
    char[] text = script.toCharArray();
    List<String> statements = new ArrayList<>();
    int start = 0;
    boolean hasCode = false;
    for (int at = 0; at <= text.length; at++) {
      if (at == text.length || text[at] == ';') {
        if (hasCode) {
          statements.add(script.substring(start, at).strip());
        }
        start = at + 1;
        hasCode = false;
        continue;
      }
      boolean comment = script.startsWith("--", at) || script.startsWith("/*", at);
      hasCode |= !comment && !Character.isWhitespace(text[at]);
      at = Math.min(lastOfToken(text, at), text.length - 1);
    }
    return statements;
  }

  private static int lastOfToken(char[] text, int at) {
    return switch (text[at]) {
      case '\'' -> Parser.parseSingleQuotes(text, at, true);
      case '"' -> Parser.parseDoubleQuotes(text, at);
      case '$' -> Parser.parseDollarQuotes(text, at);
      case '-' -> Parser.parseLineComment(text, at);
      case '/' -> Parser.parseBlockComment(text, at);
      default -> at;
    };
  }
}
