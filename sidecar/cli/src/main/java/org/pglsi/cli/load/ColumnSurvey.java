package org.pglsi.cli.load;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the values of one column have in common so far. */
final class ColumnSurvey {
  private static final Pattern LOCAL_DATE =
      Pattern.compile(
          "[0-9]{1,2}([-./ ])\\w{1,9}\\1[0-9]{4}|[0-9]{4}([./])[0-9]{1,2}\\2[0-9]{1,2}");

  private final MarksSeen marks = new MarksSeen();
  private ColumnType type = ColumnType.EMPTY;
  private long values;
  private long numbers;
  private @Nullable Field firstNonNumber;

  void add(String field, long line) {
    String value = Field.strip(field);
    if (value.isEmpty()) {
      return;
    }
    ColumnType own = ColumnType.of(value.replace(Coordinate.MINUS_SIGN, '-'));
    values++;
    if (own.isNumber()) {
      numbers++;
      if (!own.isInteger()) {
        marks.add(value, line);
      }
    } else if (firstNonNumber == null) {
      firstNonNumber = new Field(line, Field.shorten(value));
    }
    type = type.widen(own);
  }

  /** The fields that were not blank. */
  long values() {
    return values;
  }

  long nonNumbers() {
    return values - numbers;
  }

  MarksSeen marks() {
    return marks;
  }

  /** A column whose numbers have the wrong mark is text, which loses nothing. */
  ColumnType type(DecimalMark mark) {
    return marks.firstWith(mark.other()) == null ? type : ColumnType.TEXT;
  }

  /** The value that makes text of a column of mostly numbers, or of dates in a local order. */
  @Nullable Field spoiler(DecimalMark mark) {
    boolean dates = firstNonNumber != null && LOCAL_DATE.matcher(firstNonNumber.text()).matches();
    if (numbers < nonNumbers() && !dates) {
      return null;
    }
    return firstNonNumber == null ? marks.firstWith(mark.other()) : firstNonNumber;
  }
}
