package org.pglsi.e2e.transactions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.patiently;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;

/** EvalPlanQual: a statement waits for a row's update, and runs its scans again for the new row. */
class UpdatedRowTest extends DatabaseTest {
  private static final String COUNT =
      "UPDATE u SET n = (SELECT count(*) FROM $source WHERE location <@ u.b) RETURNING n";

  private Spots spots;

  @BeforeAll
  void createTables() {
    spots = Spots.create(db, "lisa", 1000);
    db.execute("CREATE TABLE u (b box, n bigint)");
  }

  /** Before PostgreSQL 15.15, rechecking a scan that names no table crashes the server. */
  @Test
  void aPushedCountNamesItsForeignTable() {
    db.assertPlanContains(
        spots.sql(COUNT.replace("$source", "$foreign")),
        spots.sql("Foreign Scan on public.$foreign"),
        "Pushed Aggregate");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        COUNT,
        "UPDATE u SET n = n + (SELECT count(*) FROM $source) RETURNING n",
        "UPDATE u SET n = n + c FROM (SELECT count(*) c FROM $source) s RETURNING n",
        "SELECT (SELECT count(*) FROM $source WHERE location <@ u.b) FROM u FOR UPDATE",
        "UPDATE u SET n = (SELECT id FROM $source ORDER BY location <-> u.b[0] LIMIT 1) RETURNING n",
        "SELECT s.id FROM u JOIN $source s ON s.location <@ u.b ORDER BY 1 FOR UPDATE OF u",
        "UPDATE u SET n = n + s.id FROM $source s WHERE s.location <@ u.b AND s.id = 24 RETURNING n"
      })
  void aForeignTableAnswersAsItsTable(String statement) {
    assertThat(behindAnUpdate(statement.replace("$source", "$foreign")))
        .isNotEmpty()
        .isEqualTo(behindAnUpdate(statement.replace("$source", "$table")));
  }

  private List<String> behindAnUpdate(String statement) {
    db.execute("TRUNCATE u", "INSERT INTO u VALUES ('(0,0),(100,100)', 0)");
    try (Database first = db.newSession();
        Database second = db.newSession()) {
      String pid = second.value("SELECT pg_backend_pid()");
      second.execute("SET enable_indexscan = off", "SET enable_bitmapscan = off", "SET jit = off");
      first.execute("BEGIN", "UPDATE u SET b = '(0,0),(99.9,50)', n = 5");
      CompletableFuture<List<String>> rows =
          CompletableFuture.supplyAsync(() -> second.rows(spots.sql(statement)));
      patiently().until(() -> !db.value("SELECT pg_blocking_pids(?::int)", pid).equals("{}"));
      first.execute("COMMIT");
      return rows.join();
    }
  }
}
