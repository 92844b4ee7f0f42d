package org.pglsi.cli.load;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The spellings of one coordinate. */
final class Coordinate {
  private static final Pattern DECIMAL =
      Pattern.compile("[-+]?([0-9]++(?:\\.[0-9]*+)?|\\.[0-9]++)(?:[eE][-+]?[0-9]++)?");
  private static final Pattern NOT_FINITE = Pattern.compile("(?i)nan|[-+]?inf(?:inity)?");
  static final char MINUS_SIGN = 0x2212;

  /** Without an exponent, fewer digits than this cannot leave the range of a float8. */
  private static final int SAFE_LENGTH = 300;

  private Coordinate() {}

  /** The field as PostgreSQL spells numbers. Whether a comma is a decimal mark is settled apart. */
  static String respell(String field) {
    for (int i = 0; i < field.length(); i++) {
      if (field.charAt(i) < '-' || field.charAt(i) > '9') {
        return Field.strip(field).replace(',', '.').replace(MINUS_SIGN, '-');
      }
    }
    return field;
  }

  /** Whether a float8 holds it. PostgreSQL rejects what would round to infinity or to zero. */
  static boolean isValid(String number) {
    if (isPlain(number)) {
      return true;
    }
    Matcher decimal = DECIMAL.matcher(number);
    if (!decimal.matches()) {
      return NOT_FINITE.matcher(number).matches();
    }
    double value = Double.parseDouble(number);
    return value == 0 ? decimal.group(1).matches("[0.]*") : Double.isFinite(value);
  }

  /** The common case, which is worth sparing the regular expression. */
  private static boolean isPlain(String number) {
    int digits = 0;
    int points = 0;
    for (int i = number.startsWith("-") ? 1 : 0; i < number.length(); i++) {
      char c = number.charAt(i);
      if (c >= '0' && c <= '9') {
        digits++;
      } else if (c != '.' || ++points > 1) {
        return false;
      }
    }
    return digits > 0 && digits < SAFE_LENGTH;
  }
}
