package org.pglsi.e2e.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A query and its oracle in one statement, and so in one snapshot at every isolation level. The
 * index's rows come first, so a cursor can stop among them.
 *
 * @param ordered whether each row begins with a distance, and they come nearest first
 */
record Question(Route route, String sql, boolean ordered) {
  private static final String XY = "id, location[0], location[1]";

  /** A way to the index. The planner is held to a plain one, and its plan must show the node. */
  enum Route {
    FUNCTION(null, null),
    ROW_FUNCTION(null, null),
    COUNT(null, null),
    FOREIGN_TABLE(null, null),
    INDEX_SCAN("Index Scan using", "enable_bitmapscan = off"),
    INDEX_ONLY_SCAN("Index Only Scan using", "enable_bitmapscan = off"),
    BITMAP_SCAN("Bitmap Index Scan on", "enable_indexscan = off");

    final String node;
    final String setting;

    Route(String node, String setting) {
      this.node = node;
      this.setting = setting;
    }
  }

  static Question random(Subject subject, Shapes shapes) {
    Route route = shapes.oneOf(List.of(Route.values()));
    String source = shapes.chance(50) ? subject.table() : subject.index();
    String call = subject.kind() + "_%s('" + source + "', %s)";
    String columns =
        route == Route.INDEX_ONLY_SCAN || (route == Route.FOREIGN_TABLE && shapes.chance(70))
            ? "id, location, tag"
            : "id, location, tag, note";
    String relation = route == Route.FOREIGN_TABLE ? "learned." + subject.index() : subject.table();
    String rowCall = subject.kind() + "_%s_rows(NULL::" + subject.table() + ", %s)";

    // No condition or order passes the OFFSET, so no index can serve the oracle.
    String fenced = "(SELECT * FROM %s OFFSET 0) fenced".formatted(subject.table());

    if (route != Route.COUNT && route != Route.BITMAP_SCAN && shapes.chance(40)) {
      String origin = shapes.origin();
      int k = shapes.oneOf(List.of(1, 5, 20, 100, 100, 5000));
      String arguments = origin + ", " + k;
      String distance = "location <-> " + origin + ", ";
      String filter = shapes.chance(25) ? " WHERE location <@ " + shapes.window() : "";
      String order = " ORDER BY 1 LIMIT " + k;
      return switch (route) {
        case FUNCTION ->
            of(
                route,
                "distance, id, x, y FROM " + call.formatted("knn", arguments),
                distance + XY + " FROM " + fenced + order,
                true);
        case ROW_FUNCTION ->
            of(
                route,
                distance + columns + " FROM " + rowCall.formatted("knn", arguments),
                distance + columns + " FROM " + fenced + order,
                true);
        default ->
            of(route, from -> distance + columns + from + filter + order, relation, fenced, true);
      };
    }

    String window = shapes.window();
    String inside = " FROM " + fenced + " WHERE location <@ " + window;
    if (route == Route.FUNCTION && shapes.chance(15)) {
      String point = "point '" + shapes.gridPoint() + "'";
      return of(
          route,
          "* FROM " + call.formatted("point", point),
          XY + " FROM " + fenced + " WHERE location <@ box(" + point + ")",
          false);
    }
    String condition =
        shapes.chance(5) ? " WHERE location IS NULL" : " WHERE location <@ " + window;
    String selected = shapes.chance(15) && route != Route.INDEX_SCAN ? "count(*)" : columns;
    return switch (route) {
      case FUNCTION -> of(route, "* FROM " + call.formatted("range", window), XY + inside, false);
      case ROW_FUNCTION ->
          of(route, "* FROM " + rowCall.formatted("range", window), "*" + inside, false);
      case COUNT -> of(route, call.formatted("count", window), "count(*)" + inside, false);
      default -> of(route, from -> selected + from + condition, relation, fenced, false);
    };
  }

  private static Question of(
      Route route, UnaryOperator<String> query, String relation, String fenced, boolean ordered) {
    return of(route, query.apply(" FROM " + relation), query.apply(" FROM " + fenced), ordered);
  }

  private static Question of(Route route, String query, String oracle, boolean ordered) {
    return new Question(
        route,
        "SELECT 'i' || q::text FROM (SELECT %s) q UNION ALL SELECT 'o' || q::text FROM (SELECT %s) q"
            .formatted(query, oracle),
        ordered);
  }

  /** Compares the two halves of the statement's rows, and returns how many each has. */
  int check(List<String> rows) {
    List<String> answer = half(rows, 'i');
    List<String> expected = half(rows, 'o');
    int size = expected.size();
    if (ordered && size > 0) {
      assertThat(answer.stream().map(Question::distance).toList())
          .as("the distances of %s", sql)
          .isEqualTo(expected.stream().map(Question::distance).toList());
      assertThat(answer).as(sql).doesNotHaveDuplicates();

      // The limit may cut a tie anywhere.
      String last = distance(expected.get(size - 1));
      answer = answer.stream().filter(row -> !distance(row).equals(last)).toList();
      expected = expected.stream().filter(row -> !distance(row).equals(last)).toList();
    }
    assertSameRows(answer, expected, sql);
    return size;
  }

  /** Sorts first, as AssertJ's comparison takes quadratic time. It only words the failure. */
  static void assertSameRows(List<String> actual, List<String> expected, String what) {
    if (!actual.stream().sorted().toList().equals(expected.stream().sorted().toList())) {
      assertThat(actual).as(what).containsExactlyInAnyOrderElementsOf(expected);
    }
  }

  private static List<String> half(List<String> rows, char side) {
    return rows.stream().filter(row -> row.charAt(0) == side).map(row -> row.substring(1)).toList();
  }

  private static String distance(String row) {
    return row.substring(1, row.indexOf(','));
  }
}
