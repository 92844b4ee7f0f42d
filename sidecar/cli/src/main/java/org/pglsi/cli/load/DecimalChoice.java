package org.pglsi.cli.load;

import static org.pglsi.cli.load.DecimalMark.COMMA;
import static org.pglsi.cli.load.DecimalMark.POINT;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Settles a file's decimal mark. The coordinates decide, since they are surely numbers; "1,5" in
 * another column may be a list. Other columns are asked only when the coordinates leave a doubt.
 *
 * @param others the columns, besides the coordinates, that hold only numbers
 */
record DecimalChoice(Path path, char delimiter, MarksSeen coordinates, List<MarksSeen> others) {

  /** Throws if a coordinate does not fit the mark, or could as well be a thousand times larger. */
  DecimalMark choose(@Nullable DecimalMark given, List<String> notes) {
    Field point = coordinates.firstWith(POINT);
    Field comma = coordinates.firstWith(COMMA);
    if (point != null && comma != null) {
      boolean commaFirst = comma.line() < point.line();
      throw Field.error(
          path,
          Math.max(point.line(), comma.line()),
          "%s has another decimal mark than %s"
              .formatted(
                  Field.show((commaFirst ? point : comma).text()), commaFirst ? comma : point),
          "Write all coordinates with the same decimal mark, and without thousands separators.");
    }
    if (given != null) {
      Field misfit = coordinates.firstWith(given.other());
      if (misfit != null) {
        throw Field.error(
            path,
            misfit.line(),
            Field.show(misfit.text()) + " does not have the mark that --decimal names",
            "Correct --decimal, or write the coordinates without thousands separators.");
      }
      return given;
    }
    if (comma != null) {
      return coordinates.proves(COMMA) || othersProve(COMMA) ? COMMA : doubt(comma, "comma");
    }
    // Where commas divide the fields, the point is the custom.
    if (delimiter == ',' || coordinates.proves(POINT)) {
      return POINT;
    }
    if (othersProve(COMMA)) {
      return point == null ? COMMA : doubt(point, "point");
    }
    if (delimiter == ';' && !othersProve(POINT)) {
      for (MarksSeen column : others) {
        point = point == null ? column.firstWith(POINT) : point;
      }
      if (point != null) {
        notes.add("Took the point in " + point + " as a decimal mark, not as one of thousands.");
      }
    }
    return POINT;
  }

  private boolean othersProve(DecimalMark mark) {
    return others.stream().anyMatch(column -> column.proves(mark))
        && others.stream().noneMatch(column -> column.proves(mark.other()));
  }

  private DecimalMark doubt(Field number, String mark) {
    throw Field.error(
        path,
        number.line(),
        "the %s in %s could mark decimals or thousands".formatted(mark, Field.show(number.text())),
        "Give --decimal %s if it marks decimals. Otherwise remove the thousands separators."
            .formatted(mark));
  }
}
