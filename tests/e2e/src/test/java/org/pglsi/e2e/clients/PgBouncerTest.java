package org.pglsi.e2e.clients;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.Kinds;
import org.pglsi.testing.Seeds;

/** A backend's link to the sidecar outlives each client's turn, and must carry nothing over. */
class PgBouncerTest extends DatabaseTest {
  private static final int CLIENTS = 6;
  private static final int BACKENDS = 2;
  private static final int ROUNDS = 10;

  @BeforeAll
  void createATableOfEachKind() {
    db.execute(Seeds.setseed(0.25));
    for (String kind : Kinds.all()) {
      db.execute(
          "CREATE TABLE %s_t (id int PRIMARY KEY, p point)".formatted(kind),
          """
          INSERT INTO %s_t
          SELECT i, point(random() * 100, random() * 100) FROM generate_series(1, 3000) i"""
              .formatted(kind),
          "CREATE INDEX %1$s_i ON %1$s_t USING %1$s (p) INCLUDE (id)".formatted(kind),
          "VACUUM ANALYZE %s_t".formatted(kind));
    }
    db.execute(
        "CREATE SCHEMA learned", "IMPORT FOREIGN SCHEMA public FROM SERVER lsi INTO learned");
  }

  @Test
  void sixClientsShareTwoBackends() throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    try (PgBouncer bouncer = PgBouncer.start(db, BACKENDS)) {
      CyclicBarrier allConnected = new CyclicBarrier(CLIENTS);
      List<Callable<Set<String>>> clients = new ArrayList<>();
      for (int i = 0; i < CLIENTS; i++) {
        int number = i;
        clients.add(() -> work(bouncer, number, allConnected));
      }
      Set<String> backends = new HashSet<>();
      for (Future<Set<String>> client : threads.invokeAll(clients)) {
        assertThat(client.get()).isNotEmpty();
        backends.addAll(client.get());
      }
      assertThat(backends).as("the backends of all %d clients", CLIENTS).hasSize(BACKENDS);
    } finally {
      threads.shutdownNow();
    }
    for (String kind : Kinds.all()) {
      assertThat(db.value("SELECT lsi_verify(?::regclass)", kind + "_i")).isEqualTo("3000");
    }
  }

  @Test
  void theNextClientInheritsNoHalfReadCursor() throws Exception {
    Random random = Seeds.random(0);
    try (PgBouncer bouncer = PgBouncer.start(db, 1);
        PooledClient next = new PooledClient(bouncer)) {
      for (String ending : List.of("COMMIT", "ROLLBACK")) {
        try (PooledClient first = new PooledClient(bouncer)) {
          String backend = first.begin();
          leaveCursorsHalfRead(first, "lisa", place(random));
          first.execute(ending);

          assertThat(next.begin()).isEqualTo(backend);
          assertThat(next.column("SELECT name FROM pg_cursors WHERE name <> ''")).isEmpty();
          compareEveryRoute(next, "lisa", place(random));
          next.execute("COMMIT");
        }
      }
      try (PooledClient leaver = new PooledClient(bouncer)) {
        leaver.begin();
        leaveCursorsHalfRead(leaver, "lisa", place(random));
      }
      next.begin();
      compareEveryRoute(next, "lisa", place(random));
    }
  }

  /** One client's rounds, on each kind in turn. Returns the backends that served it. */
  private static Set<String> work(PgBouncer bouncer, int number, CyclicBarrier allConnected)
      throws Exception {
    Random random = Seeds.random(number);
    Set<String> backends = new HashSet<>();
    try (PooledClient client = new PooledClient(bouncer)) {
      allConnected.await(1, TimeUnit.MINUTES);
      for (int round = 0; round < ROUNDS; round++) {
        String kind = Kinds.all().get((number + round) % Kinds.all().size());
        String place = place(random);
        // No two clients write the same row, so none has to repeat a transaction.
        int id = 1 + 2 * (number * ROUNDS + round);
        String move = "UPDATE %s_t SET p = %s + point(0.01, 0) WHERE id = %d";
        assertThat(client.execute(move.formatted(kind, place, id))).isOne();

        backends.add(client.begin());
        assertThat(client.execute("DELETE FROM %s_t WHERE id = %d".formatted(kind, id + 1)))
            .isOne();
        client.execute("INSERT INTO %s_t VALUES (%d, %s)".formatted(kind, -id, place));
        assertThat(
                client.column("SELECT id FROM %1$s_knn('%1$s_t', %2$s, 2)".formatted(kind, place)))
            .as("its own writes, uncommitted and committed")
            .containsExactly("" + -id, "" + id);
        compareEveryRoute(client, kind, place);
        leaveCursorsHalfRead(client, kind, place);
        client.execute(round % 3 == 2 ? "ROLLBACK" : "COMMIT");
      }
    }
    return backends;
  }

  private static void compareEveryRoute(PooledClient client, String kind, String place)
      throws SQLException {
    String box = "box(%1$s - point(5, 5), %1$s + point(5, 5))".formatted(place);
    String window = "SELECT id FROM %s WHERE p <@ " + box;
    String nearest = "SELECT id FROM %s ORDER BY p <-> " + place + " LIMIT 20";
    List<String> inside = client.sequentialScan(window.formatted(kind + "_t"));
    List<String> closest = client.sequentialScan(nearest.formatted(kind + "_t"));
    assertThat(inside).isNotEmpty();

    for (String table : List.of(kind + "_t", "learned." + kind + "_i")) {
      assertThat(client.plan(window.formatted(table))).contains(kind + "_i");
      assertThat(client.column(window.formatted(table)))
          .containsExactlyInAnyOrderElementsOf(inside);
      assertThat(client.plan(nearest.formatted(table))).contains(kind + "_i");
      assertThat(client.column(nearest.formatted(table))).isEqualTo(closest);
    }
    assertThat(client.column("SELECT id FROM %1$s_range('%1$s_t', %2$s)".formatted(kind, box)))
        .containsExactlyInAnyOrderElementsOf(inside);
    assertThat(client.column("SELECT %1$s_count('%1$s_t', %2$s)".formatted(kind, box)))
        .containsExactly("" + inside.size());
    assertThat(client.column("SELECT id FROM %1$s_knn('%1$s_t', %2$s, 20)".formatted(kind, place)))
        .isEqualTo(closest);
  }

  /** Only the end of the transaction closes them. */
  private static void leaveCursorsHalfRead(PooledClient client, String kind, String place)
      throws SQLException {
    String all = "SELECT id FROM %s ORDER BY p <-> " + place;
    List<String> closest = client.sequentialScan(all.formatted(kind + "_t") + " LIMIT 5");
    for (String table : List.of(kind + "_t", "learned." + kind + "_i")) {
      String declare = "DECLARE \"%s\" CURSOR FOR %s".formatted(table, all.formatted(table));
      assertThat(client.plan(declare)).contains(kind + "_i").doesNotContain("Sort");
      client.execute(declare);
      assertThat(client.column("FETCH 5 FROM \"%s\"".formatted(table))).isEqualTo(closest);
    }
  }

  private static String place(Random random) {
    return "point(" + random.nextDouble(10, 90) + ", " + random.nextDouble(10, 90) + ")";
  }
}
