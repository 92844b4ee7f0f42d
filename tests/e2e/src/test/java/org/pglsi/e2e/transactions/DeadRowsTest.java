package org.pglsi.e2e.transactions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.transactions.Spots.CORNER;
import static org.pglsi.e2e.transactions.Spots.EVERYWHERE;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Kinds;

/** Entries outlive their rows, and VACUUM hands the rows' ids out again. */
class DeadRowsTest extends DatabaseTest {
  private static final String ORIGIN = "point(20.123, 20.456)";

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void nearestGoesOnPastHundredsOfDeletedRows(String kind) {
    Spots spots = Spots.create(db, kind, 2000);
    spots.run(
        db, "DELETE FROM $table WHERE id IN (" + Route.FUNCTION.nearest(spots, ORIGIN, 700) + ")");
    assertThat(spots.checkNearest(db, ORIGIN, 10)).isEqualTo(10);
    assertThat(spots.checkNearest(db, ORIGIN, 2000)).isEqualTo(1300);
    spots.vacuum(db);
    assertThat(spots.checkNearest(db, ORIGIN, 10)).isEqualTo(10);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void aReusedRowIdIsFoundOnlyAtItsNewPlace(String kind) {
    Spots spots = Spots.create(db, kind, 100);
    String slot = spots.value(db, "SELECT ctid FROM $table WHERE id = 7");
    String place = spots.value(db, "DELETE FROM $table WHERE id = 7 RETURNING location");
    spots.vacuum(db);
    assertThat(spots.value(db, "INSERT INTO $table VALUES (777, '(9e4,9e4)') RETURNING ctid"))
        .isEqualTo(slot);

    for (int round = 0; round < 2; round++) {
      assertThat(spots.checkWindow(db, "box(point '" + place + "')")).isZero();
      assertThat(spots.checkWindow(db, "box(point(9e4, 9e4))")).isOne();
      assertThat(spots.checkNearest(db, "point '" + place + "' + point(1e-3, 7e-4)", 200))
          .isEqualTo(100);
      spots.run(db, "SELECT lsi_catch_up('$index', true)", "VACUUM $table");
    }
  }

  /** The cursors' later batches hold dead entries whose pages have become all-visible. */
  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void aHalfReadCursorOutlastsVacuum(String kind) {
    Spots spots = Spots.create(db, kind, 4000);

    // A transaction that has found no visibility map would not notice a new one.
    spots.run(db, "VACUUM $table", "DELETE FROM $table WHERE id % 2 = 0");
    List<String> window = db.sequentialScan(Route.INDEX_SCAN.window(spots, EVERYWHERE));
    List<String> nearest = db.sequentialScan(Route.INDEX_SCAN.nearest(spots, ORIGIN, 4000));

    try (Database reader = db.newSession()) {
      reader.execute("BEGIN");
      Map<String, List<String>> cursors = new LinkedHashMap<>();
      for (Route route : List.of(Route.FOREIGN_TABLE, Route.INDEX_SCAN, Route.INDEX_ONLY_SCAN)) {
        declare(reader, route, "window_" + route, route.window(spots, EVERYWHERE), cursors);
        declare(reader, route, "nearest_" + route, route.nearest(spots, ORIGIN, 4000), cursors);
      }
      fetch(reader, "3", cursors);

      // It passes over the few pages that the cursors have pinned.
      spots.run(db, "VACUUM (INDEX_CLEANUP ON) $table");
      assertThat(
              spots.value(db, "SELECT relallvisible > 10 FROM pg_class WHERE relname = '$table'"))
          .isEqualTo("t");
      fetch(reader, "1000", cursors);
      spots.insert(db, 10_001, 2000);
      spots.run(db, "SELECT lsi_catch_up('$index', true)");
      fetch(reader, "ALL", cursors);

      cursors.forEach(
          (name, rows) -> {
            if (name.startsWith("nearest")) {
              assertThat(rows).as(name).isEqualTo(nearest);
            } else {
              assertThat(rows.stream().sorted().toList())
                  .as(name)
                  .isEqualTo(window.stream().sorted().toList());
            }
          });
    }
    assertThat(spots.checkWindow(db, CORNER)).isPositive();
  }

  private static void declare(
      Database reader, Route route, String name, String query, Map<String, List<String>> cursors) {
    route.force(reader, query);
    reader.execute("DECLARE " + name + " NO SCROLL CURSOR FOR " + query);
    cursors.put(name, new ArrayList<>());
  }

  private static void fetch(Database reader, String count, Map<String, List<String>> cursors) {
    cursors.forEach((name, rows) -> rows.addAll(reader.rows("FETCH " + count + " " + name)));
  }
}
