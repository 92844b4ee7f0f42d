package org.pglsi.cli.load;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A column of points in WKT or EWKT. Z, M and the SRID stay only in the column's own text. */
final class WktColumn implements PointColumns {
  private static final Pattern POINT =
      Pattern.compile(
          "(?i)(?:SRID=(?<srid>-?[0-9]++)\\s*+;\\s*+)?POINT\\s*+(?:ZM|Z|M)?\\s*+(?:EMPTY|\\(\\s*+"
              + "(?<x>[-+.\\w]++)\\s++(?<y>[-+.\\w]++)(?:\\s++[-+.\\w]++){0,2}\\s*+\\))");

  private final int column;

  /** The first value that named an SRID, and that SRID. */
  private @Nullable Field firstWithSrid;

  private String srid = "";

  WktColumn(int column) {
    this.column = column;
  }

  @Override
  public List<Integer> places() {
    return List.of(column);
  }

  @Override
  public boolean isValue(String field) {
    return POINT.matcher(Field.strip(field)).matches();
  }

  @Override
  public boolean check(DelimitedFile file, String[] row) {
    String value = Field.strip(row[column]);
    if (value.isEmpty()) {
      return false;
    }
    Matcher point = POINT.matcher(value);
    if (!point.matches() || !(isCoordinate(point.group("x")) && isCoordinate(point.group("y")))) {
      throw file.error(
          file.describe(row, column) + " is not a point in WKT",
          "Write it as POINT(2.35 48.85), or name two columns with -x and -y. From PostGIS,"
              + " export ST_AsText(ST_Centroid(geom)).");
    }
    String named = point.group("srid");
    if (named != null && firstWithSrid == null) {
      firstWithSrid = new Field(file.line(), value);
      srid = named;
    } else if (named != null && !named.equals(srid)) {
      throw file.error(
          file.describe(row, column) + " has another SRID than " + firstWithSrid,
          "Transform all the points to one coordinate system.");
    }
    return point.group("x") != null;
  }

  @Override
  public @Nullable String location(String[] row) {
    Matcher point = POINT.matcher(Field.strip(row[column]));
    return point.matches() && point.group("x") != null
        ? "(" + point.group("x") + "," + point.group("y") + ")"
        : null;
  }

  @Override
  public String describe(List<String> names) {
    return "the point in " + names.get(column);
  }

  private static boolean isCoordinate(@Nullable String number) {
    return number == null || Coordinate.isValid(number);
  }
}
