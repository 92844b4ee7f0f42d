package org.pglsi.cli.load;

import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The points and commas in some numbers, and whether they are surely decimal marks. */
final class MarksSeen {
  private static final Pattern MAY_BE_THOUSANDS =
      Pattern.compile("[^0-9.,]?[1-9][0-9]{0,2}[.,][0-9]{3}");

  private final Map<DecimalMark, Field> first = new EnumMap<>(DecimalMark.class);
  private final Set<DecimalMark> proven = EnumSet.noneOf(DecimalMark.class);

  /** Takes a number that has one mark at most. */
  void add(String number, long line) {
    DecimalMark mark = number.indexOf(',') >= 0 ? DecimalMark.COMMA : DecimalMark.POINT;
    if (proven.contains(mark) || (mark == DecimalMark.POINT && number.indexOf('.') < 0)) {
      return;
    }
    first.putIfAbsent(mark, new Field(line, number));
    if (!MAY_BE_THOUSANDS.matcher(Field.strip(number)).matches()) {
      proven.add(mark);
    }
  }

  @Nullable Field firstWith(DecimalMark mark) {
    return first.get(mark);
  }

  /** Whether some number has the mark where no thousands separator could stand. */
  boolean proves(DecimalMark mark) {
    return proven.contains(mark);
  }
}
