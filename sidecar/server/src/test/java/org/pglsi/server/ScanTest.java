package org.pglsi.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.pglsi.server.Client.ALL_COLUMNS;
import static org.pglsi.server.Client.byId;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pglsi.server.Client.Result;
import org.pglsi.testing.Seeds;

/** The planning and scanning verbs, against brute force. */
class ScanTest extends SidecarFixture {
  private final Random random = Seeds.random(2);

  @ParameterizedTest
  @CsvSource({"lisa,2", "rsmi,2", "lisa,4"})
  void windowsAndNeighboursEqualBruteForce(String kind, int dimensions) throws IOException {
    List<Row> rows = Row.random(5000, dimensions, 3);
    client.dimensions = dimensions;
    UUID build = client.build(kind, rows);
    for (int round = 0; round < 60; round++) {
      Query query = new Query(build).square(random, Math.pow(0.5, round % 7));
      boolean nearest = round % 3 == 0;
      if (nearest) {
        query.nearest(random.nextInt(20), random.doubles(dimensions).toArray());
      }
      int columns = round % 4;
      int cursor = random.nextInt(4096);
      Result first = client.execute(cursor, query, columns, random.nextInt(50), round % 5 * 30);
      List<Row> found = client.drain(cursor, first, 1 + random.nextInt(400), round % 2 * 70);
      assertThat(first.enforced()).isEqualTo(0b11);
      assertThat(first.total()).isZero();
      assertThat(nearest ? found : byId(found))
          .isEqualTo(query.bruteForce(rows).stream().map(row -> row.only(columns)).toList());
    }
  }

  @ParameterizedTest
  @CsvSource({"lisa,0", "lisa,1", "lisa,-1", "rsmi,0", "rsmi,1", "rsmi,-1"})
  void theLimitOnlySteersTheWork(String kind, int limit) throws IOException {
    List<Row> rows = ROWS.subList(0, 2000);
    Query query = new Query(client.build(kind, rows)).nearest(limit, 0.3, 0.6);
    Result first = client.execute(0, query, ALL_COLUMNS, 0, 0);
    assertThat(client.drain(0, first, 300, 0)).isEqualTo(query.bruteForce(rows));
  }

  @Test
  void aCountBringsItsMatchesOnlyIfAllFit() throws IOException {
    UUID build = client.build("lisa", ROWS);
    for (int round = 0; round < 200; round++) {
      Query query = new Query(build).square(random, Math.pow(0.5, random.nextInt(9))).count();
      List<Row> expected = query.bruteForce(ROWS);
      int[] choices = {0, 30, expected.size(), Math.max(0, expected.size() - 1)};
      int rows = choices[random.nextInt(choices.length)];
      Result first = client.execute(0, query, ALL_COLUMNS, rows, round % 2 * 100);
      boolean fits = expected.size() <= Math.min(rows, (Wire.MAX_FRAME - 48) / 40);
      assertThat(first.total()).isEqualTo(expected.size());
      assertThat(first.last()).isEqualTo(fits);
      assertThat(first.rows()).hasSize(fits ? expected.size() : 0);
      assertThat(byId(client.drain(0, first, 2000, 0))).isEqualTo(expected);
    }
  }

  @Test
  void countsReadNoPageTwiceAndNoneInsideTheWindow() throws IOException {
    UUID build = client.build("lisa", ROWS);
    Query small = new Query(build).square(random, 0.03);
    long pages = client.execute(0, small, 0, 100, 0).pages();
    assertThat(client.execute(0, small.count(), 0, 100, 0).pages()).isPositive().isEqualTo(pages);
    client.execute(0, new Query(build).count(), 0, 100, 0);
    assertThat(client.execute(0, new Query(build).count(), 0, 100, 0).pages()).isZero();
  }

  @Test
  void approximateAnswersAreAmongTheExactOnes() throws IOException {
    Query query = new Query(client.build("rsmi", ROWS)).square(random, 0.2).approximate();
    assertThat(client.select(query)).isNotEmpty().isSubsetOf(query.bruteForce(ROWS));
  }

  @Test
  void nullAndNotANumberKeepTheirBitsAndComeLast() throws IOException {
    List<Row> rows = new ArrayList<>();
    for (long bits : new long[] {0, 0x7ff0000000000000L, 0x7ff8000000000000L, Long.MAX_VALUE}) {
      rows.add(new Row(rows.size(), List.of(bits, 0L), List.of(1L, 2L)));
    }
    Query query = new Query(client.build("lisa", rows)).nearest(0, 1, 1);
    assertThat(client.drain(0, client.execute(0, query, ALL_COLUMNS, 1, 0), 1, 0)).isEqualTo(rows);
  }

  @Test
  void batchesHaveTheSizeAskedForOrPreparedOrThatFits() throws IOException {
    Query all = new Query(client.build("lisa", ROWS));
    assertThat(client.execute(0, all, ALL_COLUMNS, 5, 7).rows()).hasSize(5);
    assertThat(client.fetch(0, 1000, 0).rows()).hasSize(7);
    assertThat(client.fetch(0, 3, 0).rows()).hasSize(3);
    assertThat(client.fetch(0, -1, 0).rows()).hasSize((Wire.MAX_FRAME - 48) / 40);
  }

  @Test
  void cursorsAreIndependentAndCloseAsSpecified() throws IOException {
    List<Row> others = Row.random(300, 2, 4);
    Query one = new Query(client.build("lisa", ROWS));
    Query two = new Query(client.build("rsmi", others));
    client.execute(1, two, ALL_COLUMNS, 1, 10);
    Result replacement = client.execute(1, one, ALL_COLUMNS, 1, 10);
    Result second = client.execute(4095, two, ALL_COLUMNS, 1, 10);
    assertThat(byId(client.drain(1, replacement, 900, 0))).isEqualTo(ROWS);
    assertThat(byId(client.drain(4095, second, 900, 0))).isEqualTo(others);
    fails("34000", () -> client.fetch(1, 1, 0));

    client.execute(2, one, 0, 1, 0);
    client.endScan(2);
    client.endScan(2);
    long request = client.wire.send(Client.FETCH, new Body().u32(2, 1, 0).bytes());
    Wire.Frame next = client.wire.receive();
    assertThat(next.request()).as("end_scan has no reply").isEqualTo(request);
    assertThat(next.verb()).isZero();

    client.execute(3, one, 0, 1, 0);
    fails("08P01", () -> client.call(Client.FETCH, new Body().u32(3)));
    fails("34000", () -> client.fetch(3, 1, 0));
  }

  @Test
  void anUnknownQualIsIgnoredAndReported() throws IOException {
    UUID build = client.build("lisa", ROWS);
    Query query = new Query(build).range(0, 0.1, 0.5).unknownQual().range(0, 0.4, 0.9);
    assertThat(client.execute(0, query, 0, 1, 0).enforced()).isEqualTo(0b101);
    assertThat(client.select(query)).isEqualTo(query.bruteForce(ROWS));
    assertThat(client.call(Client.CAN_LIMIT, query.body()).getInt()).isZero();
  }

  @Test
  void planningVerbsDescribeTheIndex() throws IOException {
    UUID build = client.build("lisa", ROWS);
    Query query = new Query(build).square(random, 0.5).nearest(10, 0, 0);
    ByteBuffer size = client.call(Client.GET_REL_SIZE, query.body());
    assertThat(size.getDouble()).isCloseTo(query.bruteForce(ROWS).size(), withinPercentage(10));
    assertThat(size.getDouble()).isEqualTo((double) client.execute(0, query, 0, -1, 0).pages());
    ByteBuffer keys = client.call(Client.GET_PATH_KEYS, new Body().uuid(build));
    assertThat(List.of(keys.getLong(), keys.getInt(), keys.getInt(), keys.getDouble()))
        .isEqualTo(List.of(10_000L, 1, 1, 10.0));
    assertThat(client.call(Client.CAN_SORT, query.body()).getInt()).isOne();
    assertThat(client.call(Client.CAN_LIMIT, query.body()).getInt()).isOne();
    assertThat(Client.string(client.call(Client.EXPLAIN, query.body())))
        .contains("shard")
        .doesNotContain("\n");
  }

  @Test
  void importSchemaDescribesEachBuild() throws IOException {
    UUID build = client.build("rsmi", ROWS);
    Path directory = settings.indexDirectory().resolve(build.toString());
    long manifest = Files.size(directory.resolve("manifest"));
    long pages = Files.size(directory.resolve("pages"));
    ByteBuffer in = client.describe(UUID.randomUUID(), build);
    assertThat(in.getInt()).isOne();
    assertThat(Client.string(in)).contains("is missing");
    assertThat(List.of(in.getInt(), Client.string(in), in.getInt(), in.getInt()))
        .isEqualTo(List.of(0, "rsmi", 2, Row.PAYLOAD_BYTES));
    assertThat(List.of(in.getLong(), in.getLong())).containsExactly(10_000L, manifest + pages);
    assertThat(in.getLong()).as("the manifest and the blocks").isBetween(manifest + 1, pages / 10);
  }
}
