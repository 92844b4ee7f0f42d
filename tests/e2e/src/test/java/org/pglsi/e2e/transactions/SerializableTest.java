package org.pglsi.e2e.transactions;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Kinds;

/**
 * Write skew: two transactions each read a window and change the other's. The table is all-visible,
 * so most routes never visit it. The locks are the backend's, so one kind stands for all.
 */
class SerializableTest extends DatabaseTest {
  private static final List<String> WINDOWS =
      List.of("box '(0,0),(10,10)'", "box '(80,80),(90,90)'");

  private Spots learned;
  private Spots gist;
  private List<Database> sessions;
  private int nextId = 100_000;

  @BeforeAll
  void createTables() {
    learned = Spots.create(db, Kinds.all().get(0), 5000);
    gist = Spots.withoutIndex(db, "gist", 5000);
    gist.run(db, "CREATE INDEX $index ON $table USING gist (location) INCLUDE (id)");
    sessions = List.of(db.newSession(), db.newSession());
  }

  @AfterAll
  void closeSessions() {
    sessions.forEach(Database::close);
  }

  @ParameterizedTest
  @EnumSource
  void catchesWriteSkew(Route route) {
    checkSkew(learned, route);
  }

  @Test
  void gistDoesTheSame() {
    checkSkew(gist, Route.INDEX_ONLY_SCAN);
  }

  private void checkSkew(Spots spots, Route route) {
    for (boolean deleting : new boolean[] {false, true}) {
      assertThat(skew(spots, route, "SERIALIZABLE", deleting, true)).isEqualTo("40001");
      assertThat(skew(spots, route, "SERIALIZABLE", deleting, false)).isEqualTo("40001");
      assertThat(skew(spots, route, "REPEATABLE READ", deleting, true)).isEqualTo("committed");
    }
  }

  /** The writes read nothing that matters, so only the route can reveal the conflict. */
  private String skew(
      Spots spots, Route route, String isolation, boolean deleting, boolean readFirst) {
    spots.run(db, "VACUUM (INDEX_CLEANUP ON) $table");
    List<String> writes =
        List.of(write(spots, WINDOWS.get(1), deleting), write(spots, WINDOWS.get(0), deleting));
    List<String> reads = WINDOWS.stream().map(box -> route.window(spots, box)).toList();
    try {
      for (Database session : sessions) {
        route.force(session, reads.get(0));
        session.execute("BEGIN ISOLATION LEVEL " + isolation);
      }
      List<String> commits = List.of("COMMIT", "COMMIT");
      for (List<String> step :
          readFirst ? List.of(reads, writes, commits) : List.of(writes, reads, commits)) {
        for (int i = 0; i < 2; i++) {
          try (Statement statement = sessions.get(i).connection().createStatement()) {
            statement.execute(step.get(i));
          }
        }
      }
      return "committed";
    } catch (SQLException e) {
      return e.getSQLState();
    } finally {
      sessions.forEach(session -> session.execute("ROLLBACK"));
    }
  }

  private String write(Spots spots, String box, boolean deleting) {
    if (!deleting) {
      return spots.sql("INSERT INTO $table VALUES (%d, center(%s))".formatted(nextId++, box));
    }
    String row = spots.value(db, "SELECT min(ctid) FROM $table WHERE location <@ " + box);
    return spots.sql("DELETE FROM $table WHERE ctid = '" + row + "'");
  }
}
