package org.pglsi.cli.load;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.sql.SQLException;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The table that a surveyed file makes.
 *
 * @param modified the file's time when the survey began
 * @param location how the location is made, in words
 * @param keyCandidate whether the column "id" has an integer in every row; they may still repeat
 * @param spareKey a name that no column has, for a key that must be added
 * @param unlocated the rows that lack a coordinate
 * @param notes all that was guessed, skipped or renamed, as sentences for the user
 */
record TablePlan(
    DelimitedFile.Source source,
    FileTime modified,
    List<Column> columns,
    String location,
    boolean keyCandidate,
    String spareKey,
    long rows,
    long unlocated,
    List<String> notes) {

  static final String KEY = "id";

  /**
   * @param place among the file's fields, from 0
   */
  record Column(int place, String name, ColumnType type) {}

  interface RowSink {
    /** Takes the columns' values and then the location. The array is reused for the next row. */
    void accept(@Nullable String[] values) throws SQLException;
  }

  /** Reads the file again, and hands over each row as PostgreSQL spells its values. */
  void readRows(LongConsumer progress, RowSink sink) throws IOException, SQLException {
    requireUnchanged();
    long count = 0;
    @Nullable String[] values = new String[columns.size() + 1];
    try (DelimitedFile file = DelimitedFile.open(source, progress)) {
      for (String[] row = file.next(); row != null; row = file.next()) {
        for (int c = 0; c < columns.size(); c++) {
          Column column = columns.get(c);
          values[c] = column.type().respell(row[column.place()]);
        }
        values[columns.size()] = source.layout().points().location(row);
        sink.accept(values);
        count++;
      }
    }
    requireUnchanged();
    if (count != rows) {
      throw DelimitedFile.changed(source.path());
    }
  }

  private void requireUnchanged() throws IOException {
    if (!Files.getLastModifiedTime(source.path()).equals(modified)) {
      throw DelimitedFile.changed(source.path());
    }
  }
}
