package org.pglsi.cli.load;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A column for x and one for y. A row in which either is blank has no location. */
record CoordinatePair(int x, int y) implements PointColumns {
  @Override
  public List<Integer> places() {
    return List.of(x, y);
  }

  @Override
  public boolean isValue(String field) {
    return Coordinate.isValid(Coordinate.respell(field));
  }

  @Override
  public boolean check(DelimitedFile file, String[] row) {
    boolean hasX = check(file, row, x);
    boolean hasY = check(file, row, y);
    return hasX && hasY;
  }

  @Override
  public @Nullable String location(String[] row) {
    String first = Coordinate.respell(row[x]);
    String second = Coordinate.respell(row[y]);
    return first.isEmpty() || second.isEmpty() ? null : "(" + first + "," + second + ")";
  }

  @Override
  public String describe(List<String> names) {
    return "point(%s, %s)".formatted(names.get(x), names.get(y));
  }

  private static boolean check(DelimitedFile file, String[] row, int column) {
    String number = Coordinate.respell(row[column]);
    if (!number.isEmpty() && !Coordinate.isValid(number)) {
      throw file.error(
          file.describe(row, column) + " is not a coordinate",
          "Write a plain number such as -2.35, within the range of double precision and without"
              + " units or thousands separators. If the value means \"unknown\", name it with"
              + " --null. If the line is no row of data, delete it.");
    }
    return !number.isEmpty();
  }
}
