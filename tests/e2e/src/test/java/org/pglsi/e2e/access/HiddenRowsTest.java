package org.pglsi.e2e.access;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.testing.Seeds;

/** EXPLAIN must not tell a window full of hidden rows from an empty one. */
class HiddenRowsTest extends DatabaseTest {
  private static final String READER = "reader_of_hidden_rows";

  /** The tables have no statistics, so only an index could tell the two windows apart. */
  @BeforeAll
  void createTables() {
    String columns = " (x float8, y float8, secret boolean)";
    String rows =
        " SELECT 5 + random() / 9, 5 + random() / 9, true FROM generate_series(1, 3000)"
            + " UNION ALL SELECT 20 + i, i, false FROM generate_series(1, 3000) i";
    db.execute(
        Seeds.setseed(0.5),
        "CREATE ROLE " + READER,
        "CREATE TABLE plain" + columns + " WITH (autovacuum_enabled = off)",
        "CREATE TABLE guarded" + columns + " WITH (autovacuum_enabled = off)",
        "CREATE TABLE parted" + columns + " PARTITION BY LIST (secret)",
        "CREATE TABLE part PARTITION OF parted DEFAULT WITH (autovacuum_enabled = off)");
    for (String table : new String[] {"plain", "guarded", "parted"}) {
      db.execute(
          "INSERT INTO " + table + rows,
          "CREATE INDEX %1$s_xy ON %1$s USING lisa (x, y)".formatted(table),
          "CREATE POLICY open ON " + table + " USING (NOT secret)",
          "CREATE FOREIGN TABLE %1$s_ft %2$s SERVER lsi OPTIONS (index_name '%1$s_xy')"
              .formatted(table, columns));
    }
    db.execute(
        "ALTER TABLE guarded ENABLE ROW LEVEL SECURITY",
        "ALTER TABLE parted ENABLE ROW LEVEL SECURITY",
        "CREATE VIEW barrier WITH (security_barrier) AS SELECT * FROM plain WHERE NOT secret",
        "CREATE VIEW barrier_ft WITH (security_barrier) AS SELECT * FROM plain_ft WHERE NOT secret",
        "GRANT SELECT ON guarded, parted, guarded_ft, parted_ft, barrier, barrier_ft TO " + READER);
  }

  @AfterAll
  void dropRole() {
    db.execute("RESET ROLE", "DROP OWNED BY " + READER, "DROP ROLE " + READER);
  }

  private String estimates(String source, int corner) {
    String window = "x BETWEEN %1$d AND %1$d.5 AND y BETWEEN %1$d AND %1$d.5".formatted(corner);
    return String.join("\n", db.rows("EXPLAIN SELECT x FROM " + source + " WHERE " + window))
        .replaceAll("'[\\d.]+'", "?");
  }

  @ParameterizedTest
  @ValueSource(strings = {"guarded", "parted", "guarded_ft", "parted_ft", "barrier", "barrier_ft"})
  void estimatesIgnoreTheWindow(String source) {
    db.execute("SET ROLE " + READER);
    assertThat(estimates(source, 5))
        .containsAnyOf("_xy", "_x_y_idx")
        .isEqualTo(estimates(source, 7));
  }

  @Test
  void whoSeesAllRowsGetsTrueEstimates() {
    db.execute("RESET ROLE");
    assertThat(estimates("guarded", 5)).isNotEqualTo(estimates("guarded", 7));
  }
}
