package org.pglsi.e2e.postgis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.Consumer;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Kinds;
import org.pglsi.testing.Seeds;

/**
 * A table (id, g) with an index TABLE_KIND and a foreign table TABLE_KIND_ft of each kind. Queries
 * say {t} for the table, and are asked by every route.
 */
record Points(Database db, String table) {
  /** One way to the rows: the relation to read, and what the plan must then show. */
  record Route(String relation, String scan, String condition, String order) {
    String fill(String query) {
      return query.replace("{t}", relation);
    }
  }

  /** {@code values} is a query with one column, which can be cast to {@code type}. */
  static Points create(Database db, String table, String type, String values) {
    Points points = new Points(db, table);
    db.execute(
        Seeds.setseed(0.25),
        "CREATE TABLE %s (id serial PRIMARY KEY, g %s) WITH (autovacuum_enabled = off)"
            .formatted(table, type));
    points.insert(values);
    db.execute("VACUUM ANALYZE " + table);
    for (String kind : Kinds.all()) {
      db.execute(
          "CREATE INDEX %1$s_%2$s ON %1$s USING %2$s (g) INCLUDE (id)".formatted(table, kind),
          """
          CREATE FOREIGN TABLE %1$s_%2$s_ft (id int, g %3$s) SERVER lsi
          OPTIONS (schema_name '%4$s', index_name '%1$s_%2$s')"""
              .formatted(table, kind, type, db.value("SELECT current_schema")));
    }
    return points;
  }

  void insert(String values) {
    db.execute("INSERT INTO " + table + " (g) " + values);
  }

  /** Asserts that every route searches by the condition and finds the right rows; counts them. */
  int assertWhere(String condition) {
    return assertRows("SELECT id, g FROM {t} WHERE " + condition);
  }

  /** As {@link #assertWhere}, for a whole query. */
  int assertRows(String query) {
    List<String> expected = sorted(oracle(query));
    byEveryRoute(
        true,
        route -> {
          db.assertPlanContains(route.fill(query), route.scan(), route.condition());
          assertThat(sorted(db.rows(route.fill(query))))
              .as("%s, by %s", query, route.scan())
              .isEqualTo(expected);
        });
    return expected.size();
  }

  /** Asserts the right rows, whatever plan each route leads to, and counts them. */
  int assertAnswer(String query) {
    List<String> expected = sorted(oracle(query));
    byEveryRoute(
        true,
        route ->
            assertThat(sorted(db.rows(route.fill(query))))
                .as("%s, by %s", query, route.scan())
                .isEqualTo(expected));
    return expected.size();
  }

  /** Asserts the distances of the k nearest rows. Ids would not do, since rows may tie. */
  int assertNearest(String origin, int k) {
    return assertOrder("SELECT g <-> %s FROM {t} ORDER BY 1 LIMIT %d".formatted(origin, k));
  }

  /** Asserts that every route gives the order itself, and the right one; counts the rows. */
  int assertOrder(String query) {
    List<String> expected = oracle(query);
    byEveryRoute(
        false,
        route -> {
          db.assertPlanContains(route.fill(query), route.scan(), route.order());
          assertThat(db.rows(route.fill(query)))
              .as("%s, by %s", query, route.scan())
              .isEqualTo(expected);
        });
    return expected.size();
  }

  /** Asserts that each kind's functions give the rows of an exact window, and counts them. */
  int assertWindowFunctions(String box) {
    String inside =
        "ST_X(g::geometry) BETWEEN (%1$s[1])[0] AND (%1$s[0])[0]"
            + " AND ST_Y(g::geometry) BETWEEN (%1$s[1])[1] AND (%1$s[0])[1]";
    String area = "(box '" + box + "')";
    String from = " FROM {t} WHERE " + inside.formatted(area);
    List<String> rows = sorted(oracle("SELECT id, ST_X(g::geometry), ST_Y(g::geometry)" + from));
    List<String> whole = sorted(oracle("SELECT id, g" + from));
    for (String kind : Kinds.all()) {
      assertThat(sorted(db.rows("SELECT * FROM %s_range('%s', %s)".formatted(kind, table, area))))
          .as("%s_range in %s", kind, box)
          .isEqualTo(rows);
      assertThat(
              sorted(
                  db.rows(
                      "SELECT * FROM %s_range_rows(NULL::%s, %s)".formatted(kind, table, area))))
          .as("%s_range_rows in %s", kind, box)
          .isEqualTo(whole);
      assertThat(db.value("SELECT %s_count('%s', %s)".formatted(kind, table, area)))
          .as("%s_count in %s", kind, box)
          .isEqualTo(String.valueOf(rows.size()));
    }
    return rows.size();
  }

  /** Asserts that the kNN functions from {@code point} agree with the same {@code origin}. */
  void assertNearestFunctions(String point, String origin, int k) {
    List<String> expected =
        oracle("SELECT g <-> %s FROM {t} ORDER BY 1 LIMIT %d".formatted(origin, k));
    assertThat(expected).isNotEmpty();
    for (String kind : Kinds.all()) {
      assertThat(
              db.rows("SELECT distance FROM %s_knn('%s', %s, %d)".formatted(kind, table, point, k)))
          .as("%s_knn from %s", kind, point)
          .isEqualTo(expected);
      assertThat(
              db.rows(
                  "SELECT g <-> %s FROM %s_knn_rows(NULL::%s, %s, %d)"
                      .formatted(origin, kind, table, point, k)))
          .as("%s_knn_rows from %s", kind, point)
          .isEqualTo(expected);
    }
  }

  void assertVerified() {
    String rows = db.value("SELECT count(*) FROM " + table);
    for (String kind : Kinds.all()) {
      assertThat(db.value("SELECT lsi_verify('%s_%s')".formatted(table, kind))).isEqualTo(rows);
    }
  }

  List<String> oracle(String query) {
    return db.sequentialScan(query.replace("{t}", table));
  }

  /** Steers the planner to each kind's index scan, bitmap scan and foreign scan in turn. */
  void byEveryRoute(boolean bitmaps, Consumer<Route> check) {
    db.execute(
        "SET enable_seqscan = off; SET enable_sort = off;"
            + " SET enable_hashjoin = off; SET enable_mergejoin = off");
    try {
      for (String kind : Kinds.all()) {
        String index = table + "_" + kind;
        db.rows("SELECT set_config('lsi.only_index', ?::regclass::oid::text, false)", index);
        if (bitmaps) {
          db.execute("SET enable_indexscan = off; SET enable_bitmapscan = on");
          check.accept(new Route(table, "Bitmap Index Scan on " + index, "Index Cond", ""));
        }
        db.execute("SET enable_indexscan = on; SET enable_bitmapscan = off");
        check.accept(new Route(table, "Scan using " + index, "Index Cond", "Order By"));
        check.accept(
            new Route(index + "_ft", "Learned Index: " + index, "Pushed Cond", "Pushed Order"));
      }
    } finally {
      db.execute(
          "RESET enable_seqscan; RESET enable_sort; RESET enable_hashjoin; RESET enable_mergejoin;"
              + " RESET enable_indexscan; RESET enable_bitmapscan; RESET lsi.only_index");
    }
  }

  private static List<String> sorted(List<String> rows) {
    return rows.stream().sorted().toList();
  }
}
