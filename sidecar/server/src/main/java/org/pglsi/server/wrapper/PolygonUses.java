package org.pglsi.server.wrapper;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.shape.PolygonShape;

/** The polygons that one connection's open cursors keep. Several may share one. */
final class PolygonUses {
  private final Map<Integer, PolygonShape> byCursor = new HashMap<>();
  private final IdentityHashMap<PolygonShape, Integer> uses = new IdentityHashMap<>();
  private long bytes;

  void add(int cursor, @Nullable PolygonShape polygon) {
    if (polygon != null) {
      byCursor.put(cursor, polygon);
      if (uses.merge(polygon, 1, Integer::sum) == 1) {
        bytes += polygon.bytes();
      }
    }
  }

  void remove(int cursor) {
    PolygonShape polygon = byCursor.isEmpty() ? null : byCursor.remove(cursor);
    if (polygon != null && uses.merge(polygon, -1, Integer::sum) <= 0) {
      uses.remove(polygon);
      bytes -= polygon.bytes();
    }
  }

  long bytes() {
    return bytes;
  }
}
