package org.pglsi.e2e.transactions;

import java.util.List;
import org.pglsi.e2e.harness.Database;

/** The ways in which a query reaches an index. */
enum Route {
  FUNCTION("Function Scan"),
  COUNT("_count("),
  FOREIGN_TABLE("Foreign Scan"),
  INDEX_SCAN("Index Scan using spots"),
  INDEX_ONLY_SCAN("Index Only Scan using spots"),
  BITMAP_SCAN("Bitmap Index Scan on spots");

  static final List<Route> ORDERED = List.of(FUNCTION, FOREIGN_TABLE, INDEX_SCAN, INDEX_ONLY_SCAN);

  private final String inPlan;

  Route(String inPlan) {
    this.inPlan = inPlan;
  }

  /** Gives id, x and y, or the count. */
  String window(Spots spots, String box) {
    return spots.sql(
        switch (this) {
          case FUNCTION -> "SELECT * FROM $kind_range('$table', " + box + ")";
          case COUNT -> "SELECT $kind_count('$table', " + box + ")";
          default ->
              "SELECT id, location[0], location[1] FROM " + from() + " WHERE location <@ " + box;
        });
  }

  /** Gives the ids, nearest first. */
  String nearest(Spots spots, String origin, int k) {
    return spots.sql(
        this == FUNCTION
            ? "SELECT id FROM $kind_knn('$table', %s, %d)".formatted(origin, k)
            : "SELECT id FROM %s ORDER BY location <-> (%s) LIMIT %d".formatted(from(), origin, k));
  }

  /** Holds the session's planner to this route, and checks that the query takes it. */
  void force(Database db, String query) {
    db.execute(
        """
        SET jit = off; SET enable_seqscan = off; SET enable_sort = off; SET enable_bitmapscan = %s;
        SET enable_indexscan = %s; SET enable_indexonlyscan = %s"""
            .formatted(this == BITMAP_SCAN, this != BITMAP_SCAN, this == INDEX_ONLY_SCAN));
    db.assertPlanContains(query, inPlan);
  }

  static void release(Database db) {
    db.execute(
        """
        RESET enable_seqscan; RESET enable_sort; RESET enable_bitmapscan;
        RESET enable_indexscan; RESET enable_indexonlyscan""");
  }

  private String from() {
    return this == FOREIGN_TABLE ? "$foreign" : "$table";
  }
}
