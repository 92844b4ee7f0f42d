package org.pglsi.cli.load;

import java.util.List;
import org.apache.commons.csv.CSVFormat;

/**
 * Where a file's table starts and how it is written.
 *
 * @param offset the characters before its first line
 * @param line the number of that line, from 1
 * @param headed whether that line is a header
 * @param notes what the user should know of how this was decided
 */
record Layout(
    int offset,
    int line,
    CSVFormat format,
    boolean headed,
    PointColumns points,
    List<String> notes) {

  char delimiter() {
    return format.getDelimiterString().charAt(0);
  }
}
