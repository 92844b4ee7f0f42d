package org.pglsi.e2e.transactions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.pglsi.e2e.transactions.Spots.CORNER;
import static org.pglsi.e2e.transactions.Spots.EVERYWHERE;

import java.io.IOException;
import java.io.StringReader;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Kinds;
import org.postgresql.PGConnection;

/** Who sees which write, and when. Where the backend alone decides, one kind stands for all. */
class VisibilityTest extends DatabaseTest {
  private static final String ANY_KIND = Kinds.all().get(0);

  private Database other;

  @BeforeEach
  void connect() {
    other = db.newSession();
  }

  @AfterEach
  void endTransactions() {
    other.close();
    db.execute("ROLLBACK");
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void ownWritesShowAtOnceAndOthersOnCommit(String kind) {
    Spots spots = Spots.create(db, kind, 500);
    spots.vacuum(db);
    db.execute("BEGIN");
    spots.insert(db, 1001, 100);
    spots.run(
        db,
        "DELETE FROM $table WHERE id <= 30",
        "UPDATE $table SET location = location + point(0.5, 7) WHERE id % 5 = 0");
    assertThat(spots.check(db)).isEqualTo(570);
    assertThat(spots.check(other)).isEqualTo(500);

    // The sidecar gets the entries of open transactions too.
    spots.run(other, "SELECT lsi_catch_up('$index', true)");
    assertThat(spots.check(other)).isEqualTo(500);
    db.execute("COMMIT");
    assertThat(spots.check(other)).isEqualTo(570);
  }

  @Test
  void aSavepointUndoesOnlyItsOwnWrites() {
    Spots spots = Spots.create(db, ANY_KIND, 300);
    db.execute("BEGIN");
    spots.insert(db, 1001, 10);
    db.execute("SAVEPOINT outer_one");
    spots.run(db, "DELETE FROM $table WHERE id <= 100", "SAVEPOINT inner_one");
    spots.insert(db, 2001, 600);
    assertThat(spots.check(db)).isEqualTo(810);
    db.execute("ROLLBACK TO inner_one");
    assertThat(spots.check(db)).isEqualTo(210);
    db.execute("ROLLBACK TO outer_one", "COMMIT");
    assertThat(spots.check(other)).isEqualTo(310);
    spots.vacuum(db);
    assertThat(spots.check(other)).isEqualTo(310);
  }

  @Test
  void aStatementDoesNotSeeItsOwnWrites() {
    Spots spots = Spots.create(db, ANY_KIND, 700);
    String move = "UPDATE $table SET location = location + point(1, 1), note = note + 1";
    Route.INDEX_SCAN.force(db, spots.sql(move + " WHERE location <@ " + EVERYWHERE));
    spots.run(db, move + " WHERE location <@ " + EVERYWHERE);
    assertThat(spots.value(db, "SELECT count(*) FROM $table WHERE note = 1")).isEqualTo("700");
    assertThat(spots.check(db)).isEqualTo(700);
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void copyFillsAnIndexMadeOnAnEmptyTable(String kind) throws SQLException, IOException {
    Spots spots = Spots.create(db, kind, 0);
    String lines =
        IntStream.range(0, 3000)
            .mapToObj(i -> i + "\t(" + 100 * Math.sin(i) + "," + 100 * Math.cos(3.0 * i) + ")\n")
            .collect(Collectors.joining("", "-1\t\\N\n-2\t(NaN,1)\n", ""));
    db.connection()
        .unwrap(PGConnection.class)
        .getCopyAPI()
        .copyIn(spots.sql("COPY $table (id, location) FROM STDIN"), new StringReader(lines));
    assertThat(spots.check(other)).isEqualTo(3000);
    assertThat(spots.value(other, "SELECT lsi_verify('$index')")).isEqualTo("3002");
  }

  @Test
  void aHotUpdateAddsNoEntryAndIsFollowed() {
    Spots spots = Spots.create(db, ANY_KIND, 300);
    for (int round = 0; round < 3; round++) {
      spots.run(db, "UPDATE $table SET note = note + 1 WHERE id % 50 = 0");
    }
    assertThat(spots.value(db, "SELECT entries FROM lsi_index_status('$index')")).isEqualTo("300");
    for (int round = 0; round < 2; round++) {
      assertThat(spots.check(db)).isEqualTo(300);
      assertThat(
              spots.value(
                  db, "SELECT sum(note) FROM $kind_range_rows(NULL::$table, " + EVERYWHERE + ")"))
          .isEqualTo("18");
      spots.vacuum(db);
    }
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void repeatableReadKeepsItsRowsThroughWritesAndVacuum(String kind) {
    Spots spots = Spots.create(db, kind, 800);
    spots.vacuum(db);
    other.execute("BEGIN ISOLATION LEVEL REPEATABLE READ");
    int inCorner = spots.checkWindow(other, CORNER);

    spots.run(db, "DELETE FROM $table WHERE location <@ " + CORNER);
    spots.insert(db, 1001, 700);
    spots.run(db, "VACUUM $table");
    assertThat(spots.checkWindow(other, CORNER)).isEqualTo(inCorner);
    assertThat(spots.check(other)).isEqualTo(800);
    other.execute("COMMIT");
    assertThat(spots.check(other)).isEqualTo(1500 - inCorner);
  }

  /** Such an index has only the rows' new places, and the snapshot needs the old ones. */
  @Test
  void anIndexOverBrokenHotChainsRefusesAnOlderSnapshot() {
    Spots spots = Spots.withoutIndex(db, ANY_KIND, 300);
    other.execute("BEGIN ISOLATION LEVEL REPEATABLE READ", "SELECT 1");
    spots.run(db, "UPDATE $table SET location = point(500, id) WHERE id % 50 = 0");
    spots.createIndex(db);
    assertThat(
            spots.value(
                db, "SELECT indcheckxmin FROM pg_index WHERE indexrelid = '$index'::regclass"))
        .isEqualTo("t");

    String moved = "box '(400,0),(600,600)'";
    for (Route route : List.of(Route.FUNCTION, Route.COUNT, Route.FOREIGN_TABLE)) {
      other.execute("SAVEPOINT s");
      assertThat(other.error(route.window(spots, moved)).getSQLState()).isEqualTo("40001");
      other.execute("ROLLBACK TO s");
    }
    other.execute("SET LOCAL enable_seqscan = off; SET LOCAL jit = off");
    assertThat(other.rows(Route.INDEX_SCAN.window(spots, moved))).isEmpty();
    assertThat(other.rows(Route.INDEX_SCAN.window(spots, CORNER))).isNotEmpty();
    other.execute("COMMIT");
    assertThat(other.rows(Route.FUNCTION.window(spots, moved))).hasSize(6);
  }

  /**
   * These give the table new rows that no earlier snapshot sees. Plain SQL waits for the lock
   * before it takes its snapshot; a function gets to the lock only afterwards.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "ALTER TABLE $table ALTER note TYPE int USING note + 1",
        "CREATE TEMP TABLE kept ON COMMIT DROP AS TABLE $table; TRUNCATE $table;"
            + " INSERT INTO $table TABLE kept"
      })
  void aQueryThatWaitedForARewriteSeesItsRows(String rewrite) {
    Spots spots = Spots.create(db, ANY_KIND, 300);
    for (String query :
        List.of(
            "SELECT count(*) FROM $table WHERE location <@ " + EVERYWHERE,
            "SELECT count(*) FROM $foreign",
            "SELECT $kind_count('$index', " + EVERYWHERE + ")",
            "SELECT count(*) FROM $kind_knn('$table', point(0, 0), 999)",
            "SELECT count(*) FROM $kind_range_rows(NULL::$table, " + EVERYWHERE + ")")) {
      String pid = other.value("SELECT pg_backend_pid()");
      spots.run(db, "BEGIN", "LOCK $table");
      CompletableFuture<String> answer =
          CompletableFuture.supplyAsync(() -> spots.value(other, query));
      await().until(() -> !db.value("SELECT pg_blocking_pids(" + pid + ")").equals("{}"));
      spots.run(db, rewrite, "COMMIT");
      assertThat(answer.handle((rows, error) -> error == null ? rows : error.toString()).join())
          .as(query)
          .isEqualTo("300");
    }
  }
}
