package org.pglsi.cli.load;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The column or columns that give a row its location. */
sealed interface PointColumns permits CoordinatePair, WktColumn {
  List<Integer> places();

  /** Whether a field is one that these columns may hold, other than a blank. */
  boolean isValue(String field);

  /** Throws unless the row has a point or lacks one plainly, and returns which. */
  boolean check(DelimitedFile file, String[] row);

  /** The point of a checked row as PostgreSQL reads it, or null. */
  @Nullable String location(String[] row);

  /** How the location is made, given the names of the file's columns. */
  String describe(List<String> names);

  default boolean holdsPoint(List<String> fields) {
    return places().stream().map(fields::get).allMatch(this::isValue);
  }
}
