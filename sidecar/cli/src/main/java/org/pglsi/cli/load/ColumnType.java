package org.pglsi.cli.load;

import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The types that a column may be given. A value gets the narrowest that loses nothing of it. */
enum ColumnType {
  /** No value seen yet. */
  EMPTY("text"),
  INTEGER("integer"),
  BIGINT("bigint"),
  DOUBLE("double precision"),
  NUMERIC("numeric"),
  BOOLEAN("boolean"),
  DATE("date"),
  TEXT("text");

  /** A leading zero or plus sign marks a code, such as a postcode or a telephone number. */
  private static final Pattern NUMBER =
      Pattern.compile("-?(0|[1-9][0-9]{0,99})([.,][0-9]{1,100})?([eE][-+]?[0-9]{1,2})?");

  private static final Pattern ISO_DATE = Pattern.compile("[1-9][0-9]{3}-[0-9]{2}-[0-9]{2}");

  /** The decimal digits that survive in a double. */
  private static final int DOUBLE_DIGITS = 15;

  /** The decimal digits that always fit an integer. */
  private static final int INTEGER_DIGITS = 9;

  private final String sql;

  ColumnType(String sql) {
    this.sql = sql;
  }

  String sql() {
    return sql;
  }

  boolean isInteger() {
    return this == INTEGER || this == BIGINT;
  }

  /** A field of a column of this type as PostgreSQL spells it, or null for NULL. */
  @Nullable String respell(String field) {
    String value =
        this == TEXT ? field : isNumber() ? Coordinate.respell(field) : Field.strip(field);
    return value.isEmpty() ? null : value;
  }

  /** The type that holds the values of both. */
  ColumnType widen(ColumnType other) {
    if (this == EMPTY || this == other) {
      return other;
    }
    if (!isNumber() || !other.isNumber()) {
      return TEXT;
    }
    if (isInteger() && other.isInteger()) {
      return BIGINT;
    }
    // A double would round a large bigint.
    boolean small = (this == INTEGER && other == DOUBLE) || (this == DOUBLE && other == INTEGER);
    return small ? DOUBLE : NUMERIC;
  }

  boolean isNumber() {
    return isInteger() || this == DOUBLE || this == NUMERIC;
  }

  /** The type of a value that is stripped and not empty, with either decimal mark. */
  static ColumnType of(String value) {
    char first = value.charAt(0);
    if (first != '-' && (first < '0' || first > '9')) {
      return value.equalsIgnoreCase("true") || value.equalsIgnoreCase("false") ? BOOLEAN : TEXT;
    }
    if (isSmallInteger(value)) {
      return INTEGER;
    }
    Matcher number = NUMBER.matcher(value);
    if (number.matches()) {
      if (number.end(1) == value.length()) {
        return ofInteger(value);
      }
      int digits =
          number.end(1) - number.start(1) + Math.max(0, number.end(2) - number.start(2) - 1);
      return digits <= DOUBLE_DIGITS ? DOUBLE : NUMERIC;
    }
    return ISO_DATE.matcher(value).matches() && isDate(value) ? DATE : TEXT;
  }

  /** The common case, which is worth sparing the regular expression. */
  private static boolean isSmallInteger(String value) {
    if (value.length() > INTEGER_DIGITS || (value.length() > 1 && value.charAt(0) == '0')) {
      return false;
    }
    for (int i = 0; i < value.length(); i++) {
      if (value.charAt(i) < '0' || value.charAt(i) > '9') {
        return false;
      }
    }
    return true;
  }

  private static ColumnType ofInteger(String value) {
    try {
      long number = Long.parseLong(value);
      return number == (int) number ? INTEGER : BIGINT;
    } catch (NumberFormatException tooLarge) {
      return NUMERIC;
    }
  }

  private static boolean isDate(String value) {
    try {
      return LocalDate.parse(value).toString().equals(value);
    } catch (DateTimeParseException noSuchDay) {
      return false;
    }
  }
}
