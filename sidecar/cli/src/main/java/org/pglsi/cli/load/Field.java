package org.pglsi.cli.load;

import java.nio.file.Path;
import org.pglsi.cli.error.CommandException;

/** A value and the line where its row starts, kept to be shown in a message. */
record Field(long line, String text) {
  private static final int SHOWN_CHARACTERS = 40;

  @Override
  public String toString() {
    return show(text) + " on line " + line;
  }

  static CommandException error(Path path, long line, String message, String hint) {
    return new CommandException(path + ", line " + line + ": " + message, hint);
  }

  /** In quotes, cut short, and with nothing that a terminal would obey. */
  static String show(String text) {
    StringBuilder shown = new StringBuilder("\"");
    for (int c : text.codePoints().limit(SHOWN_CHARACTERS).toArray()) {
      if (Character.isISOControl(c) || DecodedText.isBadByte(c)) {
        shown.append("\\x%02X".formatted(c & 0xFF));
      } else {
        shown.appendCodePoint(c);
      }
    }
    return shown + (text.codePointCount(0, text.length()) > SHOWN_CHARACTERS ? "...\"" : "\"");
  }

  /** Enough of a value to {@link #show} it. */
  static String shorten(String text) {
    return text.substring(0, Math.min(text.length(), 2 * SHOWN_CHARACTERS + 1));
  }

  /** Unlike {@link String#strip}, it also removes the no-break spaces that pasted text brings. */
  static String strip(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isSpace(text.charAt(start))) {
      start++;
    }
    while (start < end && isSpace(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  static boolean isBlank(String text) {
    return strip(text).isEmpty();
  }

  private static boolean isSpace(char c) {
    return c < 0x80
        ? c <= ' ' && Character.isWhitespace(c)
        : Character.isSpaceChar(c) || c == 0x200B || c == 0xFEFF;
  }
}
