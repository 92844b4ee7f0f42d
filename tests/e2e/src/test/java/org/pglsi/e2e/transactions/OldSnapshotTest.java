package org.pglsi.e2e.transactions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.patiently;

import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.e2e.harness.Server;

/**
 * With old_snapshot_threshold = 0, VACUUM declares a snapshot too old after five seconds. Removing
 * its rows as well takes a setting of minutes, so the oracle here is the sequential scan's error.
 */
@Tag(Server.BEFORE_PG17)
class OldSnapshotTest {
  private static final String TOO_OLD = "72000";

  private static void assertTooOld(Database reader, String query) {
    reader.execute("SAVEPOINT attempt");
    assertThat(reader.error(query).getSQLState()).as(query).isEqualTo(TOO_OLD);
    reader.execute("ROLLBACK TO attempt");
  }

  @Test
  void anExpiredSnapshotIsRefusedWhereItsRowsMayBeGone() {
    try (Sandbox sandbox = Sandbox.create("old_snapshot_threshold=0");
        Database db = sandbox.defaultDatabase();
        Database reader = db.newSession()) {
      Spots emptied = Spots.create(db, "lisa", 100);
      Spots grown = Spots.create(db, "lisa", 100);
      Spots untouched = Spots.create(db, "lisa", 100);
      List.of(emptied, grown, untouched).forEach(spots -> spots.run(db, "VACUUM $table"));
      reader.execute("BEGIN ISOLATION LEVEL REPEATABLE READ", "SELECT");
      String halfRead = Route.INDEX_ONLY_SCAN.window(emptied, Spots.EVERYWHERE);
      Route.INDEX_ONLY_SCAN.force(reader, halfRead);
      reader.execute("DECLARE half_read CURSOR FOR " + halfRead, "FETCH half_read");

      emptied.run(db, "DELETE FROM $table");
      grown.insert(db, 101, 100);
      String taken = reader.value("SELECT clock_timestamp()");
      patiently()
          .until(() -> db.value("SELECT now() > ?::timestamptz + '5.1 s'", taken), "t"::equals);
      db.execute("VACUUM " + emptied.table() + ", " + grown.table());

      for (Spots spots : List.of(emptied, grown)) {
        Route.release(reader);
        assertTooOld(reader, spots.sql("SELECT note FROM $table"));
        assertTooOld(reader, spots.sql("SELECT lsi_verify('$index')"));
        assertTooOld(reader, spots.sql("SELECT count(*) FROM $foreign"));
        assertTooOld(reader, Route.FUNCTION.nearest(spots, "point '(0,0)'", 5));
        for (Route route : Route.values()) {
          route.force(reader, route.window(spots, Spots.EVERYWHERE));
          assertTooOld(reader, route.window(spots, Spots.EVERYWHERE));
        }
        assertThat(spots.value(db, "SELECT state FROM lsi_index_status('$index')"))
            .isEqualTo("ready");
      }
      assertTooOld(reader, "FETCH ALL half_read");
      Route.release(reader);
      assertThat(untouched.check(reader)).isEqualTo(100);
    }
  }
}
