package org.pglsi.e2e.faults;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.pglsi.e2e.faults.MockSidecar.FRAME_HEADER;
import static org.pglsi.e2e.harness.IndexedTable.patiently;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.EnumSource.Mode;
import org.pglsi.e2e.faults.MockSidecar.Answer;
import org.pglsi.e2e.harness.Database;
import org.pglsi.e2e.harness.DatabaseTest;
import org.pglsi.e2e.harness.IndexedTable;
import org.pglsi.e2e.harness.Sandbox;
import org.pglsi.testing.Seeds;

/**
 * A mock sidecar stalls or sends malformed bytes. Its index is temporary, so that the real sidecar
 * leaves it alone. {@code -Dlsi.seeds=N} tries more seeds.
 */
class MisbehavingSidecarTest extends DatabaseTest {
  private static final int SEEDS = Integer.getInteger("lsi.seeds", 20);
  private static final String DONE = "done";
  private static final int[] EDGES = {
    0, 1, -1, 8, 1025, 0xffff, 0x7ff80000, 1 << 17, 1 << 29, Integer.MAX_VALUE, Integer.MIN_VALUE
  };

  /** Every way of consuming a batch. */
  private static final List<String> SCANS =
      List.of(
          Verb.EXECUTE.statement,
          Verb.FETCH.statement,
          Verb.HANDSHAKE.statement,
          "SELECT * FROM lisa_range_rows(NULL::m, box '(0,0),(9,9)')",
          "SELECT * FROM m_foreign",
          "SELECT * FROM m ORDER BY at <-> point '(0,0)'",
          "SET enable_indexscan = off; SELECT ctid FROM m WHERE at <@ box '(0,0),(9,9)'",
          "VACUUM (INDEX_CLEANUP on) m");

  private MockSidecar mock;
  private IndexedTable real;
  private String backend;

  @BeforeAll
  void startMock() throws IOException {
    mock = new MockSidecar(Files.getOwner(Sandbox.shared().directory()));
    real = IndexedTable.create(db, "t");
    backend = db.value("SELECT pg_backend_pid()");
    db.execute("CREATE TEMP TABLE m (id int, at point)");
    db.execute(
        "CREATE FOREIGN TABLE m_foreign (id int, at point) SERVER lsi OPTIONS (schema_name '%s',"
                .formatted(db.value("SELECT pg_my_temp_schema()::regnamespace"))
            + " index_name 'm_index')");
  }

  @AfterAll
  void stopMock() throws IOException {
    mock.close();
  }

  @AfterEach
  void theSessionStillWorks() {
    db.execute("RESET ALL");
    assertThat(db.value("SELECT pg_backend_pid()")).isEqualTo(backend);
    real.assertRight();
  }

  /** Makes a new index with a short journal and a dead row, and leaves the session unconnected. */
  private void reset() {
    mock.behave();
    db.execute(
        """
        RESET ALL; SET lsi.socket = '%s';
        DROP TABLE m;
        CREATE TEMP TABLE m AS SELECT i AS id, point(i, i) AS at FROM generate_series(1, 6) i;
        CREATE INDEX m_index ON m USING lisa (at) INCLUDE (id);
        INSERT INTO m VALUES (7, '(7,7)'), (8, '(8,8)');
        DELETE FROM m WHERE id = 2;
        SET statement_timeout = '20s'; SET enable_seqscan = off
        """
            .formatted(mock.socket()));
    // A request on the other spelling of the path, so that the next one shakes hands again.
    db.execute("SELECT lsi_sidecar_id(); SET lsi.socket = '%s'".formatted(mock.socket()));
  }

  /** The SQLSTATE and text of the error or the first warning, or else {@link #DONE}. */
  private String outcome(String sql) {
    try (Statement statement = db.connection().createStatement()) {
      statement.execute(sql);
      SQLException warning = statement.getWarnings();
      return warning == null ? DONE : warning.getSQLState() + " " + warning.getMessage();
    } catch (SQLException e) {
      return e.getSQLState() + " " + e.getMessage();
    }
  }

  private String outcomeWith(Verb verb, Consumer<Answer> spoil, String... statements) {
    reset();
    AtomicInteger hits = mock.spoil(verb, spoil);
    String outcome = DONE;
    for (String statement : statements) {
      outcome = outcome(statement);
    }
    assertThat(hits).as("spoiled replies to %s; the outcome: %s", verb, outcome).hasPositiveValue();
    return outcome;
  }

  @Test
  void theMockIsBelievedWhileItBehaves() {
    reset();
    db.assertSameAsSequentialScan("SELECT * FROM m_foreign", "SELECT * FROM m");
    for (String scan : SCANS) {
      reset();
      assertThat(outcome(scan)).as(scan).isEqualTo(DONE);
    }
  }

  @ParameterizedTest
  @EnumSource(mode = Mode.EXCLUDE, names = "END_SCAN")
  void seededDamageNeitherCrashesNorHangs(Verb verb) {
    boolean batches = verb == Verb.EXECUTE || verb == Verb.FETCH;
    for (int seed = 0; seed < (batches ? 8 : 1) * SEEDS; seed++) {
      Random random = Seeds.random(1000L * seed + verb.number);
      String outcome =
          outcomeWith(
              verb,
              answer -> damage(verb, answer, random),
              batches ? SCANS.get(seed % SCANS.size()) : verb.statement);
      assertThat(outcome).as("seed %d", seed).doesNotContain("statement timeout");
      assertThat(db.value("SELECT pg_backend_pid()")).as("seed %d", seed).isEqualTo(backend);
    }
  }

  private static void damage(Verb verb, Answer answer, Random random) {
    ByteBuffer bytes = answer.bytes;
    if (verb == Verb.HANDSHAKE) {
      // Hanging up spares the wait for bytes that the greeting wrongly promises.
      answer.hangUp = true;
      bytes.limit(bytes.limit() - (random.nextInt(4) == 0 ? random.nextInt(30) : 0));
      scramble(bytes, 0, random);
      return;
    }
    int choice = random.nextInt(8);
    if (choice == 0) {
      bytes.limit(FRAME_HEADER + 8 * random.nextInt(40)).putInt(0, bytes.limit());
    } else if (choice == 1) {
      bytes.clear().putInt(4, 0).position(FRAME_HEADER).put("XX000\0".getBytes(US_ASCII));
      List.of("message %s %n", "detail", "hint").forEach(s -> MockReplies.putString(bytes, s));
      MockReplies.finish(bytes);
    }
    scramble(bytes, FRAME_HEADER, random);
  }

  private static void scramble(ByteBuffer bytes, int from, Random random) {
    int words = (bytes.limit() - from) / 4;
    for (int changes = 1 + random.nextInt(2); words > 0 && changes > 0; changes--) {
      int at = from + 4 * random.nextInt(words);
      switch (random.nextInt(3)) {
        case 0 -> bytes.putInt(at, EDGES[random.nextInt(EDGES.length)]);
        case 1 -> bytes.putInt(at, bytes.getInt(at) ^ (1 << random.nextInt(32)));
        default -> bytes.putInt(at, random.nextInt());
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"GET_REL_SIZE", "EXECUTE", "FETCH", "BUILD_END", "APPLY", "VERIFY"})
  void aBrokenFrameOrCounterCountsAsALostSidecar(Verb verb) {
    List<Consumer<Answer>> faults =
        List.of(
            answer -> answer.bytes.putInt(0, 0),
            answer -> answer.bytes.putInt(0, 20),
            answer -> answer.bytes.putInt(0, answer.bytes.limit() + 8),
            answer -> answer.bytes.putInt(0, -8),
            answer -> answer.bytes.putInt(4, 99),
            answer -> answer.bytes.putInt(4, 0).limit(FRAME_HEADER).putInt(0, FRAME_HEADER),
            answer -> answer.bytes.putLong(8, 0),
            answer -> answer.bytes.putLong(8, Long.MAX_VALUE),
            answer -> answer.skew = -8,
            answer -> answer.skew = MockSidecar.RING,
            answer -> answer.skew = Long.MIN_VALUE,
            answer -> answer.silent = answer.hangUp = true);
    for (int fault = 0; fault < faults.size(); fault++) {
      assertThat(outcomeWith(verb, faults.get(fault), verb.statement))
          .as("fault %d", fault)
          .startsWith("HV00N");
    }
  }

  @Test
  void aGreetingThatIsNotAcceptableIsExplained() {
    assertGreeting(bytes -> bytes.putInt(0, 0), "another program listens");
    assertGreeting(bytes -> bytes.putInt(4, 2), "speaks protocol 2");
    assertGreeting(bytes -> bytes.putInt(8, 2), "refused the connection");
    assertGreeting(bytes -> bytes.putInt(12, MockSidecar.RING + 8), "offered rings");
    assertGreeting(bytes -> bytes.putInt(12, 2 * MockSidecar.RING), "could not map");
    assertGreeting(bytes -> bytes.put(bytes.limit() - 1, (byte) 'x'), "could not open");
  }

  private void assertGreeting(Consumer<ByteBuffer> spoil, String cause) {
    assertThat(outcomeWith(Verb.HANDSHAKE, a -> spoil.accept(a.bytes), Verb.HANDSHAKE.statement))
        .startsWith("HV00N")
        .contains(cause);
  }

  @Test
  void aRequestRingThatNeverHasRoomTimesOut() {
    Consumer<Answer> clog =
        answer -> answer.onMemory = memory -> memory.putLong(MockSidecar.REQUESTS_READ, 1L << 40);
    assertThat(outcomeWith(Verb.EXECUTE, clog, "SET lsi.timeout = 500", Verb.FETCH.statement))
        .contains("HV00N", "lsi.timeout");
  }

  @ParameterizedTest
  @EnumSource(mode = Mode.EXCLUDE, names = "END_SCAN")
  void everyWaitObeysCancel(Verb verb) {
    reset();
    AtomicInteger stalls = mock.spoil(verb, answer -> answer.silent = true);
    CompletableFuture<String> waiting =
        CompletableFuture.supplyAsync(() -> outcome(verb.statement));
    patiently().until(() -> stalls.get() > 0);
    try (Database other = db.newSession()) {
      other.execute("SELECT pg_cancel_backend(" + backend + ")");
    }
    assertThat(waiting.join()).contains("57014", "user request");
  }

  @ParameterizedTest
  @EnumSource(names = {"HANDSHAKE", "EXECUTE", "FETCH", "BUILD_ROWS", "BUILD_END", "APPLY"})
  void waitsObeyTheTimeouts(Verb verb) {
    assertThat(stallWith("statement_timeout", verb)).contains("57014", "statement timeout");
    if (verb != Verb.BUILD_END) {
      assertThat(stallWith("lsi.timeout", verb)).startsWith("HV00N");
    }
  }

  /** Doubles a timeout until it strikes in the stall, and not before it on a slow machine. */
  private String stallWith(String setting, Verb verb) {
    for (int millis = 10; ; millis *= 2) {
      reset();
      AtomicInteger stalls = mock.spoil(verb, answer -> answer.silent = true);
      db.execute("BEGIN", "SET LOCAL %s = %d".formatted(setting, millis));
      String outcome = outcome(verb.statement);
      // A short statement_timeout can strike the ROLLBACK too, which then has to be repeated.
      patiently().until(() -> outcome("ROLLBACK").equals(DONE));
      if (stalls.get() > 0) {
        return outcome;
      }
    }
  }
}
