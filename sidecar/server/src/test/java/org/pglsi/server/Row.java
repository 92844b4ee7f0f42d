package org.pglsi.server;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.pglsi.testing.Seeds;

/** An entry as raw bits, so that equality tells NULL from NaN. Absent columns are empty. */
record Row(long id, List<Long> coordinates, List<Long> lanes) {
  static final int PAYLOAD_BYTES = 12;

  /** Uniform in the unit square or cube, with 48-bit ids and {@link #PAYLOAD_BYTES} of payload. */
  static List<Row> random(int count, int dimensions, long seed) {
    Random random = Seeds.random(seed);
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      rows.add(
          new Row(
              (1L << 47) + i,
              random.doubles(dimensions).mapToObj(Double::doubleToRawLongBits).toList(),
              List.of(random.nextLong(), random.nextLong() >>> 32)));
    }
    return rows;
  }

  double axis(int axis) {
    return Double.longBitsToDouble(coordinates.get(axis));
  }

  /** The journal record that deletes this entry. */
  Row deletion() {
    return new Row(id | Long.MIN_VALUE, coordinates, List.of(0L, 0L));
  }

  Row only(int columns) {
    return new Row(
        id, (columns & 1) != 0 ? coordinates : List.of(), (columns & 2) != 0 ? lanes : List.of());
  }
}
