package org.pglsi.cli.load;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a first reading of the whole file found. It rejects every row that PostgreSQL would, so the
 * error can name the line.
 *
 * @param keyCandidate whether the column "id" has an integer in every row; they may still repeat
 * @param spareKey a name that no column has, for a key that must be added
 * @param unlocated the rows that lack a coordinate
 */
record FileSurvey(
    List<Column> columns,
    CoordinateColumns coordinates,
    boolean keyCandidate,
    String spareKey,
    long rows,
    long unlocated) {

  static final String KEY = "id";

  record Column(String heading, String name, ColumnType type) {}

  static FileSurvey of(Path path, @Nullable String xName, @Nullable String yName)
      throws IOException {
    try (DelimitedFile file = DelimitedFile.open(path)) {
      CoordinateColumns coordinates = CoordinateColumns.find(file, xName, yName);
      ColumnNames free = new ColumnNames();
      List<String> names = new ArrayList<>();
      for (String heading : file.header()) {
        names.add(
            free.take(
                heading.isBlank() ? "column_" + (names.size() + 1) : ColumnNames.fold(heading)));
      }
      ColumnType[] types = new ColumnType[names.size()];
      Arrays.setAll(types, c -> coordinates.contains(c) ? ColumnType.DOUBLE : ColumnType.EMPTY);

      int key = names.indexOf(KEY);
      boolean keyFilled = key >= 0;
      long rows = 0;
      long unlocated = 0;
      for (String[] row = file.next(); row != null; row = file.next()) {
        coordinates.check(file, row);
        for (int c = 0; c < row.length; c++) {
          if (!coordinates.contains(c)) {
            types[c] = types[c].widen(row[c]);
          }
        }
        keyFilled = keyFilled && !row[key].isBlank();
        unlocated += coordinates.presentIn(row) ? 0 : 1;
        rows++;
      }
      if (keyFilled && types[key] == ColumnType.EMPTY) {
        types[key] = ColumnType.INTEGER;
      }

      List<Column> columns = new ArrayList<>();
      for (int c = 0; c < types.length; c++) {
        columns.add(new Column(file.header().get(c), names.get(c), types[c]));
      }
      return new FileSurvey(
          columns,
          coordinates,
          keyFilled && types[key].isInteger(),
          free.take(key < 0 ? KEY : "row_id"),
          rows,
          unlocated);
    }
  }
}
