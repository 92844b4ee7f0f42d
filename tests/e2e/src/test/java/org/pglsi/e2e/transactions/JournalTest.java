package org.pglsi.e2e.transactions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.harness.IndexedTable.patiently;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Kinds;

/** The journal's tail and ring. Each test is one transaction, which hides its index from upkeep. */
class JournalTest extends DatabaseTest {
  private static final int LONGEST_TAIL = 512;

  @BeforeEach
  void begin() {
    db.execute("BEGIN");
  }

  @AfterEach
  void rollBack() {
    db.execute("ROLLBACK");
  }

  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void aScanMergesAShortTailAndCatchesUpOnALongOne(String kind) {
    Spots spots = Spots.create(db, kind, 1000);
    spots.insert(db, 1001, LONGEST_TAIL - 1);
    assertThat(spots.check(db)).isEqualTo(1511);
    assertThat(status(spots, "pending")).isEqualTo(LONGEST_TAIL - 1);

    spots.insert(db, 2001, 1);
    assertThat(spots.check(db)).isEqualTo(1512);
    assertThat(status(spots, "pending")).isEqualTo(LONGEST_TAIL);

    spots.insert(db, 2002, 1);
    assertThat(spots.check(db)).isEqualTo(1513);
    assertThat(status(spots, "pending")).isZero();
    assertThat(status(spots, "journal_entries")).isEqualTo(LONGEST_TAIL + 1);
  }

  @Test
  void trimmedPagesAreReused() {
    Spots spots = Spots.create(db, Kinds.all().get(0), 100);
    for (int round = 1; round <= 12; round++) {
      spots.insert(db, 1000L * round, 230);
      assertThat(spots.checkWindow(db, Spots.EVERYWHERE)).isEqualTo(100 + 230 * round);

      // Twelve rounds fill some twenty pages.
      assertThat(spots.value(db, "SELECT lsi_catch_up('$index', true)")).isEqualTo("230");
      assertThat(pages(spots)).isBetween(2L, 4L);
    }
  }

  @Test
  void vacuumShrinksALongJournalAndItGrowsAgain() {
    Spots spots = Spots.create(db, Kinds.all().get(0), 100);
    spots.run(db, "DROP INDEX $index", "ALTER TABLE $table ADD wide name, ADD wider name");
    spots.run(db, "CREATE INDEX $index ON $table USING $kind (location) INCLUDE (id, wide, wider)");
    spots.insert(db, 10_000, 50_000);
    spots.run(db, "SELECT lsi_catch_up('$index', true)");
    assertThat(pages(spots)).isGreaterThan(1000);
    spots.run(db, "ALTER TABLE $table RESET (vacuum_truncate)", "COMMIT");
    patiently()
        .untilAsserted(
            () -> {
              spots.run(db, "VACUUM $table");
              assertThat(pages(spots)).isOne();
            });
    assertThat(status(spots, "journal_entries")).isZero();

    spots.insert(db, 5000, 400);
    assertThat(spots.value(db, "SELECT $kind_count('$table', " + Spots.EVERYWHERE + ")"))
        .isEqualTo("50500");
    assertThat(spots.value(db, "SELECT lsi_verify('$index')")).isEqualTo("50500");
  }

  @Test
  void catchUpOfADroppedIndexIsAPlainError() {
    Spots spots = Spots.create(db, Kinds.all().get(0), 10);
    String oid = spots.value(db, "SELECT '$index'::regclass::oid");
    spots.run(db, "DROP INDEX $index");
    assertThat(db.error("SELECT lsi_catch_up(" + oid + ")").getSQLState()).isEqualTo("42P01");
  }

  private long status(Spots spots, String column) {
    return Long.parseLong(spots.value(db, "SELECT " + column + " FROM lsi_index_status('$index')"));
  }

  private long pages(Spots spots) {
    return Long.parseLong(spots.value(db, "SELECT pg_relation_size('$index') / 8192"));
  }
}
