package org.pglsi.e2e.compare;

import org.pglsi.e2e.harness.Database;
import org.pglsi.testing.Seeds;

/** Tables to compare on. */
final class Tables {
  private Tables() {}

  /** 3,000 seeded points in the unit square, vacuumed, with an index TABLE_KIND of each kind. */
  static void create(Database db, String table, String... kinds) {
    db.execute(
        "CREATE TABLE " + table + " (id int PRIMARY KEY, location point)",
        Seeds.setseed(0.5),
        "INSERT INTO %s SELECT i, point(random() ^ 2, random()) FROM generate_series(1, 3000) i"
            .formatted(table),
        "VACUUM ANALYZE " + table);
    for (String kind : kinds) {
      db.execute(
          "CREATE INDEX %1$s_%2$s ON %1$s USING %2$s (location) INCLUDE (id)"
              .formatted(table, kind));
    }
  }

  /**
   * TABLE_stale is wrong in a tenth of the square, and TABLE_fresh is right: the function that they
   * index changes between their builds.
   */
  static void createWithWrongIndex(Database db, String table, String staleKind, String freshKind) {
    create(db, table);
    String function =
        "CREATE OR REPLACE FUNCTION %s_key(p point) RETURNS point IMMUTABLE LANGUAGE plpgsql"
            + " AS 'BEGIN RETURN %s; END'";
    String index = "CREATE INDEX %1$s_%2$s ON %1$s USING %3$s (%1$s_key(location))";
    db.execute(
        function.formatted(table, "CASE WHEN p[1] > 0.9 THEN p + point(0, 5) ELSE p END"),
        index.formatted(table, "stale", staleKind),
        function.formatted(table, "p"),
        index.formatted(table, "fresh", freshKind));
  }

  /** TABLE_unordered is a GiST index that the planner cannot use for kNN. */
  static void createWithUnorderedIndex(Database db, String table) {
    create(db, table, "lisa");
    db.execute(
        """
        CREATE OPERATOR CLASS unordered_ops FOR TYPE point USING gist AS
          OPERATOR 28 <@ (point, box),
          FUNCTION 1 gist_point_consistent, FUNCTION 2 gist_box_union,
          FUNCTION 3 gist_point_compress, FUNCTION 5 gist_box_penalty,
          FUNCTION 6 gist_box_picksplit, FUNCTION 7 gist_box_same, FUNCTION 9 gist_point_fetch,
          STORAGE box
        """,
        "CREATE INDEX %1$s_unordered ON %1$s USING gist (location unordered_ops) INCLUDE (id)"
            .formatted(table));
  }
}
