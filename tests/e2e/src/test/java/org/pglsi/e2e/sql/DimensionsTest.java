package org.pglsi.e2e.sql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Kinds;
import org.pglsi.testing.Seeds;
import org.postgresql.util.ServerErrorMessage;

/** Keys of float8 columns against a sequential scan, with NULL, NaN and infinite values. */
class DimensionsTest extends DatabaseTest {
  private static final List<String> CONDITIONS =
      List.of(
          "c1 BETWEEN 2 AND 9 AND c2 BETWEEN 3 AND 7",
          "c1 > 2 AND c1 < 4 AND c2 > 3",
          "5 >= c2",
          "c1 = 0 AND c2 <= 4::float4",
          "c1 > 'Infinity'",
          "c1 >= 19 AND c2 < 'NaN'",
          "c1 = 'NaN'",
          "c2 <= '-Infinity'",
          "c1 IS NULL AND c2 > 1");

  @BeforeAll
  void createSamples() {
    String value =
        """
        CASE WHEN random() < 0.03 THEN ('{NULL,NaN,Infinity,-Infinity,-0}'::float8[])[1 + floor(5 * random())]
             ELSE floor(80 * random()) / 4 END AS c""";
    db.execute(
        Seeds.setseed(0.25),
        "CREATE TABLE seed AS SELECT id, %s FROM generate_series(1, 3100) id"
            .formatted(IntStream.rangeClosed(1, 7).mapToObj(i -> value + i).collect(joining(", "))),
        "SET enable_seqscan = off");
  }

  /** The last rows go in after the build, so that the journal's tail is merged too. */
  private void index(String kind, int dimensions) {
    db.execute(
        "DROP SCHEMA IF EXISTS learned CASCADE",
        "DROP TABLE IF EXISTS samples",
        "CREATE TABLE samples AS SELECT * FROM seed WHERE id <= 3000",
        "ALTER TABLE samples ADD PRIMARY KEY (id)",
        "CREATE INDEX subject ON samples USING %s (%s) INCLUDE (id)"
            .formatted(kind, each("c#", ", ", dimensions)),
        "VACUUM ANALYZE samples",
        "INSERT INTO samples SELECT * FROM seed WHERE id > 3000",
        "CREATE SCHEMA learned",
        "IMPORT FOREIGN SCHEMA public FROM SERVER lsi INTO learned");
  }

  private static String each(String pattern, String separator, int dimensions) {
    return IntStream.rangeClosed(1, dimensions)
        .mapToObj(axis -> pattern.replace("#", Integer.toString(axis)))
        .collect(joining(separator));
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void twoColumnsServeTheOrdinaryFunctions(String kind) {
    index(kind, 2);
    checkConditionsAndFunctions(kind, 2);
    db.assertSameAsSequentialScan(
        "SELECT * FROM %s_range('samples', 2, 3, 9, 'Infinity')".formatted(kind),
        "SELECT id, c1, c2 FROM samples WHERE point(c1, c2) <@ box '(2,3),(9,Infinity)'");
    db.assertSameOrderAsSequentialScan(
        "SELECT distance FROM %s_knn('samples', point(5.1, 7), 4000)".formatted(kind),
        "SELECT point(c1, c2) <-> point(5.1, 7) FROM samples ORDER BY 1");
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void takesMoreColumnsOrSaysHowManyItTakes(String kind) {
    if (kind.equals("sprig")) {
      assertThat(db.error("CREATE INDEX ON seed USING sprig (c1, c2, c3)").getMessage())
          .contains("2 dimensions", "not 3");
      return;
    }
    for (int dimensions : new int[] {3, 6}) {
      index(kind, dimensions);
      checkConditionsAndFunctions(kind, dimensions);
    }
    assertThat(db.error("SELECT %s_count('samples', box '(0,0),(1,1)')".formatted(kind)).getHint())
        .contains(kind + "_range_nd");
    assertThat(db.error("SELECT %s_knn_nd('samples', '{1,2}', 1)".formatted(kind)).getMessage())
        .contains("6 values");
  }

  private void checkConditionsAndFunctions(String kind, int dimensions) {
    String columns = each("c#", ", ", dimensions);
    for (String condition : CONDITIONS) {
      String query = "SELECT id, " + columns + " FROM samples WHERE " + condition;
      String foreign = query.replace("samples", "learned.subject");
      db.assertPlanContains(query, "subject", "Index Cond");
      assertThat(db.assertSameAsSequentialScan(query, query)).as(condition).isPositive();
      db.assertSameAsSequentialScan(foreign, query);
    }
    db.assertPlanContains("SELECT id FROM learned.subject WHERE c1 BETWEEN 2 AND 9", "Pushed Cond");

    int rows =
        db.assertSameAsSequentialScan(
            "SELECT * FROM %s_range_nd('samples', '{%s}', '{%s}')"
                .formatted(kind, each("#", ",", dimensions), each("Infinity", ",", dimensions)),
            "SELECT id, ARRAY[%s] FROM samples WHERE %s"
                .formatted(columns, each("c# BETWEEN # AND 'Infinity'", " AND ", dimensions)));
    assertThat(rows).isPositive();

    // The distance is folded over the axes, as the plane's operator would do it.
    String distance = "abs(c1 - 1.1::float8)";
    for (int axis = 2; axis <= dimensions; axis++) {
      distance = "(point(%s, c%d) <-> point(0, %d.1))".formatted(distance, axis, axis);
    }
    db.assertSameOrderAsSequentialScan(
        "SELECT distance FROM %s_knn_nd('samples', '{%s}', 4000)"
            .formatted(kind, each("#.1", ",", dimensions)),
        "SELECT " + distance + " FROM samples ORDER BY 1");
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void listsWhatIsAllowedWhenAnIndexIsWrong(String kind) {
    String create = "CREATE INDEX ON seed USING " + kind;
    assertThat(db.error(create + " (c1, c2) WITH (colour = red)").getMessage())
        .contains("colour", "page_capacity");
    assertThat(db.error(create + " (c1, c2) WITH (page_capacity = 100000)").getMessage())
        .contains("from 4 to 4095");
    for (String key : List.of("c1", each("c#", ", ", 7))) {
      assertThat(db.error(create + " (" + key + ")").getMessage()).contains("2 to 6 dimensions");
    }
    ServerErrorMessage wrongType = db.error(create + " (id, c1)");
    assertThat(wrongType.getMessage()).contains("integer");
    assertThat(wrongType.getHint()).contains("float8");
  }
}
