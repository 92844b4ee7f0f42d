package org.pglsi.e2e.transactions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.pglsi.e2e.harness.Database;

/** A new table of scattered points in the square from 0 to 100, with an index of one kind. */
record Spots(String table, String kind) {
  static final String EVERYWHERE = "box '(-1e6,-1e6),(1e6,1e6)'";
  static final String CORNER = "box '(0,0),(50,50)'";

  /** The place of row i. */
  private static final String PLACE = "point(i * 7919 % 10007 / 100.07, i * 104729 % 9973 / 99.73)";

  private static final AtomicInteger TABLES = new AtomicInteger();

  static Spots create(Database db, String kind, int rows) {
    Spots spots = withoutIndex(db, kind, rows);
    spots.createIndex(db);
    return spots;
  }

  static Spots withoutIndex(Database db, String kind, int rows) {
    Spots spots = new Spots("spots" + TABLES.incrementAndGet(), kind);
    spots.run(
        db,
        """
        CREATE TABLE $table (id bigint PRIMARY KEY, location point, note int DEFAULT 0)
        WITH (autovacuum_enabled = off, vacuum_truncate = off, fillfactor = 90)""");
    spots.insert(db, 1, rows);
    return spots;
  }

  void createIndex(Database db) {
    run(
        db,
        "CREATE INDEX $index ON $table USING $kind (location) INCLUDE (id)",
        """
        CREATE FOREIGN TABLE $foreign (id bigint, location point, note int)
        SERVER lsi OPTIONS (schema_name 'public', index_name '$index')""");
  }

  /** Puts in the names for $table, $index, $foreign and $kind. */
  String sql(String template) {
    return template
        .replace("$table", table)
        .replace("$index", table + "_index")
        .replace("$foreign", table + "_foreign")
        .replace("$kind", kind);
  }

  void run(Database db, String... templates) {
    for (String template : templates) {
      db.execute(sql(template));
    }
  }

  String value(Database db, String template) {
    return db.value(sql(template));
  }

  void insert(Database db, long first, long count) {
    run(
        db,
        "INSERT INTO $table SELECT i, %s FROM generate_series(%d::bigint, %d) i"
            .formatted(PLACE, first, first + count - 1));
  }

  /** Vacuums until the index has lost its dead entries; a passing snapshot can hold them back. */
  void vacuum(Database db) {
    await()
        .pollDelay(Duration.ZERO)
        .untilAsserted(
            () -> {
              run(db, "VACUUM (INDEX_CLEANUP ON) $table");
              assertThat(value(db, "SELECT entries FROM lsi_index_status('$index')"))
                  .isEqualTo(value(db, "SELECT count(*) FROM $table"));
            });
  }

  /** Compares a window by every route with a sequential scan, and returns its number of rows. */
  int checkWindow(Database db, String box) {
    String oracle = sql("SELECT id, location[0], location[1] FROM $table WHERE location <@ " + box);
    List<String> expected = db.sequentialScan(oracle).stream().sorted().toList();
    for (Route route : Route.values()) {
      String query = route.window(this, box);
      route.force(db, query);
      if (route == Route.COUNT) {
        assertThat(db.value(query)).as(query).isEqualTo(Integer.toString(expected.size()));
      } else {
        assertThat(db.rows(query).stream().sorted().toList()).as(query).isEqualTo(expected);
      }
    }
    Route.release(db);
    return expected.size();
  }

  /** Compares the nearest rows by every route with a sequential scan, and returns how many. */
  int checkNearest(Database db, String origin, int k) {
    List<String> expected = db.sequentialScan(Route.INDEX_ONLY_SCAN.nearest(this, origin, k));
    for (Route route : Route.ORDERED) {
      String query = route.nearest(this, origin, k);
      route.force(db, query);
      assertThat(db.rows(query)).as(query).isEqualTo(expected);
    }
    Route.release(db);
    return expected.size();
  }

  /** Checks a part, the nearest rows and the whole, and returns the number of rows. */
  int check(Database db) {
    checkWindow(db, CORNER);
    checkNearest(db, "point(40.123, 40.456)", 50);
    return checkWindow(db, EVERYWHERE);
  }
}
