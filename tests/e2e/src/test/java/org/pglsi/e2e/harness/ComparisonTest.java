package org.pglsi.e2e.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.pglsi.e2e.harness.Expect.INDEX_IN_WORKERS;
import static org.pglsi.e2e.harness.Expect.NO_INDEX;
import static org.pglsi.e2e.harness.Expect.NO_ROWS;

import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The comparisons with a sequential scan fail when they should. */
class ComparisonTest extends DatabaseTest {
  private static final String WINDOW = "SELECT id FROM t WHERE at <@ box '(1,1),(9,9)'";
  private static final String ORDERED = WINDOW + " ORDER BY id";

  @BeforeAll
  void createTables() {
    db.execute(
        "CREATE TABLE t AS SELECT id, point(id, id) AS at FROM generate_series(1, 999) id",
        "CREATE TABLE twin AS TABLE t",
        "CREATE INDEX learned ON t USING lisa (at)",
        "CREATE INDEX rival ON twin USING gist (at)",
        "SET enable_seqscan = off");
  }

  private void assertBothFail(String why, String query, String oracle, Expect... expectations) {
    assertThatThrownBy(() -> db.assertSameAsSequentialScan(query, oracle, expectations))
        .hasMessageContaining(why);
    assertThatThrownBy(() -> db.assertSameOrderAsSequentialScan(query, oracle, expectations))
        .hasMessageContaining(why);
    assertThat(db.isInTransaction()).isFalse();
  }

  @Test
  void rowsAndOrderMustAgree() {
    assertBothFail("expected", ORDERED + " OFFSET 1", ORDERED);
    assertThat(db.assertSameAsSequentialScan(ORDERED + " DESC", ORDERED)).isEqualTo(9);
    assertThatThrownBy(() -> db.assertSameOrderAsSequentialScan(ORDERED + " DESC", ORDERED))
        .hasMessageContaining("expected");
  }

  @Test
  void anEmptyAnswerMustBeMeant() {
    for (String column : new String[] {"id", "count(*)"}) {
      String nothing = "SELECT " + column + " FROM t WHERE at <@ box '(1,5),(2,6)'";
      assertBothFail("found no rows", nothing, nothing);
      db.assertSameAsSequentialScan(nothing, nothing, NO_ROWS);
    }
    assertBothFail("found rows", ORDERED, ORDERED, NO_ROWS);
  }

  @Test
  void anotherIndexDoesNotCount() {
    String byGist = ORDERED.replace("FROM t", "FROM twin");
    db.assertPlanContains(byGist, "rival");
    assertBothFail("no learned index ran", byGist, ORDERED);
    db.assertSameAsSequentialScan(byGist, ORDERED, NO_INDEX);
    assertBothFail("a learned index ran", ORDERED, ORDERED, NO_INDEX);
  }

  @Test
  void anIndexThatIsOnlyPlannedDoesNotCount() {
    String cutShort = "SELECT 1 UNION ALL " + WINDOW + " LIMIT 1";
    db.assertPlanContains(cutShort, "learned");
    assertBothFail("no learned index ran", cutShort, cutShort);
  }

  @Test
  void theLeaderIsNoWorker() {
    assertBothFail("no learned index ran in a worker", ORDERED, ORDERED, INDEX_IN_WORKERS);
  }

  @Test
  void theCallersTransactionStaysOpenAndItsEarlierScansDoNotCount() {
    db.execute("BEGIN", "DELETE FROM t WHERE id = 1");
    try {
      assertThat(db.assertSameAsSequentialScan(WINDOW, WINDOW)).isEqualTo(8);
      assertThatThrownBy(() -> db.assertSameAsSequentialScan("TABLE twin", "TABLE twin"))
          .hasMessageContaining("no learned index ran");
    } finally {
      db.execute("ROLLBACK");
    }
    assertThat(db.assertSameAsSequentialScan(WINDOW, WINDOW)).isEqualTo(9);
  }
}
