package org.pglsi.cli.load;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The places of the two columns that make a row's location. */
record CoordinateColumns(int x, int y) {
  private static final List<String> X_NAMES =
      List.of("lon", "lng", "long", "longitude", "x", "easting");
  private static final List<String> Y_NAMES = List.of("lat", "latitude", "y", "northing");

  private static final Pattern DECIMAL =
      Pattern.compile("[-+]?([0-9]+(?:\\.[0-9]*)?|\\.[0-9]+)(?:[eE][-+]?[0-9]+)?");
  private static final Pattern NOT_FINITE = Pattern.compile("(?i)nan|[-+]?inf(?:inity)?");
  private static final int SHOWN_CHARACTERS = 40;

  /** Finds each column by the name given, else by its usual names. Call before reading a row. */
  static CoordinateColumns find(
      DelimitedFile file, @Nullable String xName, @Nullable String yName) {
    int x = find(file, xName == null ? X_NAMES : List.of(ColumnNames.fold(xName)), "x");
    int y = find(file, yName == null ? Y_NAMES : List.of(ColumnNames.fold(yName)), "y");
    if (x == y) {
      throw file.error("x and y are the same column", "Give -x and -y different columns.");
    }
    return new CoordinateColumns(x, y);
  }

  boolean contains(int column) {
    return column == x || column == y;
  }

  /** Throws unless both coordinates are blank, or numbers that a float8 holds. */
  void check(DelimitedFile file, String[] row) {
    check(file, row, x);
    check(file, row, y);
  }

  /** A row with a blank coordinate has a NULL location. */
  boolean presentIn(String[] row) {
    return !row[x].isBlank() && !row[y].isBlank();
  }

  private static int find(DelimitedFile file, List<String> names, String axis) {
    List<String> header = file.header();
    List<Integer> found =
        IntStream.range(0, header.size())
            .filter(column -> names.contains(ColumnNames.fold(header.get(column))))
            .boxed()
            .toList();
    if (found.isEmpty()) {
      throw file.error(
          "no column for %s: the header has %s, and none is named %s"
              .formatted(
                  axis,
                  header.stream().map(CoordinateColumns::show).toList(),
                  String.join(" or ", names)),
          "Start the file with a header, separate the fields by commas or tabs, and name the"
              + " coordinate columns with -x and -y.");
    }
    if (found.size() > 1) {
      throw file.error(
          "any of %s could be %s"
              .formatted(found.stream().map(column -> show(header.get(column))).toList(), axis),
          "Choose one with -" + axis + ". Columns with the same name must be renamed first.");
    }
    return found.get(0);
  }

  private static void check(DelimitedFile file, String[] row, int column) {
    String value = row[column].strip();
    Matcher decimal = DECIMAL.matcher(value);
    if (decimal.matches()
        ? inRange(decimal)
        : value.isBlank() || NOT_FINITE.matcher(value).matches()) {
      return;
    }
    throw file.error(
        "%s in column %s is not a coordinate"
            .formatted(show(value), show(file.header().get(column))),
        "Write a number such as -2.35, within the range of double precision, or leave the field"
            + " empty.");
  }

  /** PostgreSQL rejects what would round to infinity or to zero. */
  private static boolean inRange(Matcher decimal) {
    if (decimal.end(1) == decimal.end() && decimal.end() < 300) {
      return true;
    }
    double value = Double.parseDouble(decimal.group());
    return value == 0 ? decimal.group(1).matches("[0.]*") : Double.isFinite(value);
  }

  private static String show(String text) {
    boolean cut = text.length() > SHOWN_CHARACTERS;
    return '"' + (cut ? text.substring(0, SHOWN_CHARACTERS) + "..." : text) + '"';
  }
}
