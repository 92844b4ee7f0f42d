package org.pglsi.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.IndexedTable;
import org.pglsi.testing.Seeds;

/**
 * Seeded damage to the fields of an index's own pages. All is in one transaction, which hides it
 * from upkeep, and moving the index to another tablespace makes the server read its file anew.
 */
class DamagedJournalTest extends FaultTest {
  private static final int SEEDS = 3 * Integer.getInteger("lsi.seeds", 20);
  private static final int BLOCK = 8192;
  private static final int PAGE_HEADER = 24;
  private static final int META_BYTES = 80;
  private static final int META_END_POSITION = 56;
  private static final int JOURNAL_HEADER_BYTES = 32;

  @BeforeEach
  void createTablespace() {
    db.execute("SET allow_in_place_tablespaces = on", "CREATE TABLESPACE moved LOCATION ''");
  }

  /** A base backup of a server with such a tablespace would not start. */
  @AfterEach
  void dropTablespace() {
    db.execute("ROLLBACK", "DROP TABLESPACE moved");
  }

  @Test
  void theAnswerIsRightOrTheIndexNeedsARebuild() throws IOException {
    for (int laterRows : new int[] {0, 20}) {
      // Position 450 becomes 448, which would hide the last two rows.
      assertThat(survives(450, PAGE_HEADER + META_END_POSITION, 1, laterRows)).isFalse();
    }
    int refused = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = Seeds.random(seed);
      int block = random.nextBoolean() ? 0 : random.nextInt(1, 4);
      int word = random.nextInt((block == 0 ? META_BYTES : JOURNAL_HEADER_BYTES) / 4);
      int rows = random.nextBoolean() ? 450 : 650;
      try {
        int offset = block * BLOCK + PAGE_HEADER + 4 * word;
        refused += survives(rows, offset, random.nextInt(8), 200 * random.nextInt(2)) ? 0 : 1;
      } catch (AssertionError e) {
        throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
      }
    }
    assertThat(refused).isBetween(SEEDS / 4, SEEDS - 1);
  }

  private boolean survives(int rows, int offset, int bit, int laterRows) throws IOException {
    IndexedTable table = new IndexedTable(db, "t", "lisa");
    db.execute(
        "BEGIN", "CREATE TABLE t (id serial PRIMARY KEY, at point)", table.indexDefinition(""));
    table.insert(rows);
    db.execute("CHECKPOINT");
    Path pgdata = SANDBOX.directory().resolve("pgdata");
    Path file = pgdata.resolve(db.value("SELECT pg_relation_filepath('t_index')"));
    overwrite(file, offset, new byte[] {(byte) (Files.readAllBytes(file)[offset] ^ (1 << bit))});
    db.execute("ALTER INDEX t_index SET TABLESPACE moved");

    // As upkeep would. It is what notices a count of blocks past the end of the file.
    assertThat(table.status("state")).isIn("ready", "needs_rebuild");
    table.insert(laterRows);
    db.execute("SAVEPOINT damaged");
    boolean answered = table.assertRightOrRefused("55000");
    db.execute("ROLLBACK TO damaged");
    assertThat(table.status("state")).isEqualTo(answered ? "ready" : "needs_rebuild");
    db.execute("ROLLBACK");
    return answered;
  }
}
