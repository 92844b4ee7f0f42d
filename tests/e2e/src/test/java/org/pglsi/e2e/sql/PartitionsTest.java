package org.pglsi.e2e.sql;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Kinds;
import org.pglsi.testing.Seeds;

/**
 * A table with two levels of partitions, one of them empty and one with its columns in another
 * order.
 */
class PartitionsTest extends DatabaseTest {
  private static final String AREA = "box '(10,10),(60,40)'";
  private static final String IN_AREA = " FROM spots WHERE at <@ " + AREA;
  private static final String BY_DISTANCE = " FROM spots ORDER BY at <-> point(30, 30) LIMIT ";

  @BeforeAll
  void createSpots() {
    db.execute(
        Seeds.setseed(0.25),
        "CREATE TABLE spots (id int PRIMARY KEY, note text, at point) PARTITION BY RANGE (id)",
        "CREATE TABLE early PARTITION OF spots FOR VALUES FROM (0) TO (4000) PARTITION BY HASH (id)",
        "CREATE TABLE even PARTITION OF early FOR VALUES WITH (MODULUS 2, REMAINDER 0)",
        "CREATE TABLE odd PARTITION OF early FOR VALUES WITH (MODULUS 2, REMAINDER 1)",
        "CREATE TABLE unused PARTITION OF spots FOR VALUES FROM (-9) TO (0)",
        "CREATE TABLE late (gone int, at point, note text, id int NOT NULL)",
        "ALTER TABLE late DROP gone",
        "ALTER TABLE spots ATTACH PARTITION late DEFAULT",
        """
        INSERT INTO spots
        SELECT i, 'n' || i, CASE WHEN i % 3000 > 0 THEN point(100 * random(), 100 * random()) END
        FROM generate_series(1, 6000) i""");
    for (String kind : Kinds.all()) {
      String include = kind.equals("ifx") ? "" : "INCLUDE (id)";
      db.execute("CREATE INDEX by_%1$s ON spots USING %1$s (at) %2$s".formatted(kind, include));
    }
    db.execute(
        "VACUUM ANALYZE spots",
        "INSERT INTO spots VALUES (0, 'new', point(30.1, 30)), (7000, 'new', point(30.2, 30))",
        "DELETE FROM spots WHERE id % 10 = 1",
        "CREATE SCHEMA learned",
        "IMPORT FOREIGN SCHEMA public FROM SERVER lsi INTO learned");
  }

  @AfterEach
  void reset() {
    db.execute("ROLLBACK", "RESET ROLE");
  }

  private int checkFunctions(String kind) {
    String from = " FROM " + kind;
    db.assertSameAsSequentialScan(
        "SELECT " + kind + "_count('spots', " + AREA + ")", "SELECT count(*)" + IN_AREA);
    db.assertSameAsSequentialScan(
        "SELECT *" + from + "_range_rows(NULL::spots, " + AREA + ")", "SELECT *" + IN_AREA);
    db.assertSameOrderAsSequentialScan(
        "SELECT id, distance" + from + "_knn('by_" + kind + "', point(30, 30), 70)",
        "SELECT id, at <-> point(30, 30)" + BY_DISTANCE + 70);
    db.assertSameOrderAsSequentialScan(
        "SELECT *" + from + "_knn_rows(NULL::spots, point(30, 30), 9)",
        "SELECT *" + BY_DISTANCE + 9);
    return db.assertSameAsSequentialScan(
        "SELECT *" + from + "_range('spots', " + AREA + ")", "SELECT id, at[0], at[1]" + IN_AREA);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void functionsMergeThePartitions(String kind) {
    assertThat(checkFunctions(kind)).isGreaterThan(500);
    db.assertSameOrderAsSequentialScan(
        "SELECT distance FROM " + kind + "_knn('spots', point(30, 30), 9999)",
        "SELECT at <-> point(30, 30)" + BY_DISTANCE + 9999);
    db.assertSameAsSequentialScan(
        "SELECT id FROM " + kind + "_within('spots', 'POLYGON((10 10,60 10,60 40,10 40,10 10))')",
        "SELECT id" + IN_AREA);
    db.assertSameAsSequentialScan(
        "SELECT %s_count(t, %s) FROM unnest('{odd,spots,early}'::regclass[]) t"
            .formatted(kind, AREA),
        "SELECT count(*) FROM odd WHERE at <@ %1$s UNION ALL SELECT count(*) FROM early WHERE at <@ %1$s UNION ALL SELECT count(*)%2$s"
            .formatted(AREA, IN_AREA));
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void aForeignTableMergesThem(String kind) {
    for (String query : new String[] {"SELECT *" + IN_AREA, "SELECT count(*)" + IN_AREA}) {
      String foreign = query.replace("spots", "learned.by_" + kind);
      db.assertPlanContains(foreign, "Pushed Cond", "Partitions: 4");
      db.assertSameAsSequentialScan(foreign, query);
    }
    String nearest = "SELECT id, note" + BY_DISTANCE + 40;
    String foreign = nearest.replace("spots", "learned.by_" + kind);
    db.assertPlanContains(foreign, "Pushed Order");
    db.assertSameOrderAsSequentialScan(foreign, nearest);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void plainSqlMergesThem(String kind) {
    db.execute("BEGIN");
    Kinds.all().stream()
        .filter(other -> !other.equals(kind))
        .forEach(other -> db.execute("DROP INDEX by_" + other));
    String nearest = "SELECT id" + BY_DISTANCE + 20;
    db.assertPlanContains(nearest, "Merge Append", "using odd_at", "using late_at");
    db.assertSameOrderAsSequentialScan(nearest, nearest);
    String near = "SELECT id FROM spots WHERE at <-> point(30, 30) < 2";
    db.assertPlanContains(near, "<=@");
    assertThat(db.assertSameAsSequentialScan(near, near)).isPositive();
  }

  @Test
  void theParentsPrivilegesAndPoliciesCount() {
    int all = checkFunctions("lisa");
    db.execute(
        "BEGIN",
        "CREATE ROLE partition_reader",
        "GRANT SELECT ON spots TO partition_reader",
        "ALTER TABLE spots ENABLE ROW LEVEL SECURITY",
        "CREATE POLICY thirds ON spots USING (id % 3 = 0)",
        "ALTER TABLE late ENABLE ROW LEVEL SECURITY",
        "SET ROLE partition_reader");
    assertThat(checkFunctions("lisa")).isBetween(all / 4, all / 2);
    assertThat(db.error("SELECT lisa_count('odd', " + AREA + ")").getSQLState()).isEqualTo("42501");
  }

  @Test
  void followsDetachAndAttach() {
    int all = checkFunctions("sprig");
    db.execute("BEGIN", "ALTER TABLE spots DETACH PARTITION late");
    assertThat(checkFunctions("sprig")).isLessThan(all);
    db.execute("ALTER TABLE spots DETACH PARTITION early", "DROP TABLE unused");
    assertThat(db.rows("SELECT * FROM sprig_knn('spots', point(1, 1), 3)")).isEmpty();
    assertThat(db.value("SELECT count(*) FROM learned.by_sprig")).isEqualTo("0");
    db.execute("ALTER TABLE spots ATTACH PARTITION late DEFAULT");
    assertThat(checkFunctions("sprig")).isBetween(1, all - 1);
  }

  @Test
  void saysWhatItCannotRead() {
    assertThat(db.error("SELECT lsi_verify('by_lisa')").getHint()).contains("each partition");
    db.execute(
        "BEGIN",
        "CREATE TABLE mixed (id int, note text, at point) PARTITION BY RANGE (id)",
        "CREATE INDEX ON mixed USING lisa (at)",
        "CREATE FOREIGN TABLE elsewhere PARTITION OF mixed DEFAULT SERVER lsi OPTIONS (index_name 'by_lisa')");
    assertThat(db.error("SELECT lisa_count('mixed', " + AREA + ")").getMessage())
        .contains("does not cover partition \"elsewhere\"");
  }
}
