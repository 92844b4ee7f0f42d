package org.pglsi.e2e.clients;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.e2e.clients.Shard.Reads;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.Expect;
import org.pglsi.e2e.harness.Kinds;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.testing.Seeds;

/**
 * Two shard servers behind postgres_fdw. The coordinator's database lacks the extension lsi, and
 * has a plain copy of all rows as the oracle. Every query straddles the border between the shards.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ShardingTest {
  /** The default of postgres_fdw. */
  private static final int FETCH_SIZE = 100;

  private static final String BOX = "location <@ box '(45,40),(55,50)'";
  private static final String REMOTE_BOX = "WHERE ((location <@ '(55,50),(45,40)'::box))";
  private static final String WINDOW = "SELECT id, name FROM %s WHERE " + BOX;
  private static final String NEAREST =
      "SELECT id, region FROM %s ORDER BY location <-> point(50, 45) LIMIT 30";

  private final List<Shard> shards = new ArrayList<>();
  private Database coordinator;

  @BeforeAll
  void startAndLoad() {
    coordinator = Sandbox.shared().newEmptyDatabase();
    coordinator.execute(
        "CREATE EXTENSION postgres_fdw",
        "SET enable_partitionwise_aggregate = on",
        "CREATE TABLE places (id int, region text, name text, location point)"
            + " PARTITION BY LIST (region)",
        Seeds.setseed(0.75),
        """
        CREATE TABLE copy AS
        SELECT id, CASE WHEN x < 50 THEN 'west' ELSE 'east' END AS region, 'place ' || id AS name,
               point(x, y) AS location
        FROM (SELECT id, random() * 100 AS x, random() * 100 AS y
              FROM generate_series(1, 10000) id) s""");
    for (String region : List.of("west", "east")) {
      Shard shard = new Shard(region);
      shards.add(shard);
      shard.attachTo(coordinator);
    }
    coordinator.execute("INSERT INTO places SELECT * FROM copy");
  }

  @AfterAll
  void stop() {
    coordinator.close();
    shards.forEach(Shard::close);
  }

  @Order(1)
  @ParameterizedTest
  @MethodSource(Kinds.ALL)
  void eachShardAnswersFromItsLearnedIndex(String kind) {
    shards.forEach(shard -> shard.index(kind));
    Map<Shard, Reads> built = shards.stream().collect(toMap(shard -> shard, Shard::reads));
    // Routed to both shards, where the new indexes must take them in.
    for (String table : List.of("places", "copy")) {
      coordinator.execute(
          "DELETE FROM %s WHERE location <@ box '(49,44),(51,46)'".formatted(table),
          """
          INSERT INTO %1$s VALUES (-1, 'west', '%2$s', '(49.9,45)'), (-2, 'east', '%2$s', '(50.2,45)')"""
              .formatted(table, kind));
    }
    coordinator.execute("SELECT postgres_fdw_disconnect_all()");
    // The DELETE's index scans must be reported before those of the queries are counted.
    shards.forEach(shard -> readsSince(shard, built.get(shard)));

    check(WINDOW, "Async Foreign Scan", REMOTE_BOX);
    check(
        "SELECT id FROM %s WHERE location <@ circle '<(50,70),6>'",
        "Async Foreign Scan", "WHERE ((location <@ '<(50,70),6>'::circle))");
    check("SELECT count(*) FROM %s WHERE " + BOX, "Aggregate", REMOTE_BOX);
    check(
        "SELECT sum(n) FROM (SELECT count(*) AS n FROM %s WHERE " + BOX + " GROUP BY region) s",
        "Aggregate on",
        "count(*), region FROM public.places " + REMOTE_BOX + " GROUP BY");

    List<Reads> nearest = check(NEAREST, "Merge Append", "ORDER BY (location <-> '(50,45)')");
    assertThat(nearest)
        .as("a shard stops after one fetch, though it is not told the LIMIT")
        .allSatisfy(reads -> assertThat(reads.indexEntries()).isLessThan(2 * FETCH_SIZE));
    assertThat(coordinator.rows(NEAREST.formatted("copy"))).startsWith("-1|west", "-2|east");
  }

  @Order(2)
  @Test
  void aShardAnswersWithoutItsSidecar() {
    shards.forEach(shard -> shard.index("lisa"));
    shards.get(0).sandbox.stopSidecar();
    compare(WINDOW);
    compare(NEAREST);
  }

  /**
   * Checks the coordinator's plan, what it sends to both shards and the rows, and that each shard
   * made one index scan and no other. Returns what the shards read.
   */
  private List<Reads> check(String query, String node, String remoteSql) {
    List<Reads> before = shards.stream().map(Shard::reads).toList();
    String plan = coordinator.plan(query.formatted("places"));
    assertThat(plan).contains(node);
    assertThat(plan.lines().filter(line -> line.contains("Remote SQL: ")))
        .hasSize(shards.size())
        .allSatisfy(line -> assertThat(line).contains(remoteSql));
    compare(query);
    coordinator.execute("SELECT postgres_fdw_disconnect_all()");

    List<Reads> all = new ArrayList<>();
    for (int i = 0; i < shards.size(); i++) {
      Reads reads = readsSince(shards.get(i), before.get(i));
      assertThat(reads.indexScans()).as("index scans for %s", query).isOne();
      assertThat(reads.indexEntries()).as("entries read for %s", query).isPositive();
      assertThat(reads.sequentialScans()).as("sequential scans for %s", query).isZero();
      all.add(reads);
    }
    return all;
  }

  /** The indexes run on the shards, not in the coordinator. */
  private void compare(String query) {
    String sharded = query.formatted("places");
    String oracle = query.formatted("copy");
    int rows =
        query.contains("ORDER BY")
            ? coordinator.assertSameOrderAsSequentialScan(sharded, oracle, Expect.NO_INDEX)
            : coordinator.assertSameAsSequentialScan(sharded, oracle, Expect.NO_INDEX);
    assertThat(rows).isPositive();
  }

  /** Waits until the backend that served the coordinator has reported an index scan. */
  private static Reads readsSince(Shard shard, Reads before) {
    await("an index scan on " + shard.region)
        .pollInterval(Duration.ofMillis(5))
        .atMost(Duration.ofSeconds(30))
        .until(() -> shard.reads().indexScans() > before.indexScans());
    return shard.reads().since(before);
  }
}
