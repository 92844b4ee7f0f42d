package org.pglsi.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.pglsi.server.Client.ALL_COLUMNS;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.pglsi.testing.Seeds;

/** The handshake, the rings and waiting. */
class ConnectionTest extends SidecarFixture {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  @Test
  void theSharedFileIsUnlinkedOnceMappedAndUnmappedAtTheEnd() throws Exception {
    Wire.Greeting greeting;
    try (Wire wire = new Wire(settings.socket())) {
      greeting = wire.hello("LSIP", 1);
      assertThat(greeting).isEqualTo(new Wire.Greeting("LSIP", 1, 0, 256 << 10, greeting.text()));
      Path file = Path.of(greeting.text());
      assertThat(Files.readAllBytes(file)).isEqualTo(new byte[4096 + (512 << 10)]);
      wire.map(greeting);
      await(() -> !Files.exists(file));
    }
    String abandoned;
    try (Wire wire = new Wire(settings.socket())) {
      abandoned = wire.hello("LSIP", 1).text();
      assertThat(Path.of("/proc/self/maps")).content().contains(abandoned);
    }
    await(() -> !Files.exists(Path.of(abandoned)));
    assertThat(Path.of("/proc/self/maps")).content().doesNotContain(abandoned);
  }

  @Test
  void anotherVersionOrProtocolIsTurnedAway() throws IOException {
    try (Wire newer = new Wire(settings.socket());
        Wire stranger = new Wire(settings.socket())) {
      Wire.Greeting greeting = newer.hello("LSIP", 2);
      assertThat(List.of(greeting.version(), greeting.status())).containsExactly(1, 1);
      assertThat(greeting.text()).matches("[0-9]+[.][0-9]+[.][0-9]+.*");
      newer.awaitHangUp();
      assertThatThrownBy(() -> stranger.hello("GET ", 1)).isInstanceOf(IOException.class);
    }
    assertThat(Sidecar.answers(settings.socket())).isTrue();
  }

  @Test
  void aStalledHandshakeIsEnded() throws Exception {
    stop();
    sidecar = Sidecar.start(settings, new Limits(8, Duration.ofMillis(700), 0));
    try (Wire halfway = new Wire(settings.socket())) {
      Path file = Path.of(halfway.hello("LSIP", 1).text());
      try (Wire silent = new Wire(settings.socket())) {
        silent.awaitHangUp();
      }
      halfway.awaitHangUp();
      assertThat(file).doesNotExist();
    }
  }

  @Test
  void connectionsPastTheCapAreRefusedUntilOneLeaves() throws Exception {
    restart(new Limits(1, Duration.ofSeconds(60), 0));
    try (Wire extra = new Wire(settings.socket())) {
      Wire.Greeting greeting = extra.hello("LSIP", 1);
      assertThat(greeting.status()).isEqualTo(2);
      assertThat(greeting.text()).contains("limit of 1 connections");
    }
    client.close();
    await(() -> Sidecar.answers(settings.socket()));
  }

  /** Ten times the ring's size passes each way, and every wait is a sleep. */
  @Test
  void framesWrapAndNoWakeUpIsLost() throws IOException {
    client.wire.spins = 0;
    List<Row> rows = Row.random(70_000, 2, 6);
    UUID build = client.build("lisa", rows);
    Client.Result first = client.execute(0, new Query(build), ALL_COLUMNS, 1, 0);
    assertThat(Client.byId(client.drain(0, first, 7, 0))).isEqualTo(rows);
    assertThat(client.select(new Query(build))).isEqualTo(rows);
  }

  @Test
  void lateRepliesWaitInOrderAndAreNotTakenForTheNext() throws Exception {
    UUID build = client.build("lisa", ROWS);
    byte[] large = new Query(build).appendTo(new Body().u32(0, ALL_COLUMNS, -1, 0)).bytes();
    long before = client.wire.counter(Wire.REPLIES_WRITTEN);
    long first = client.wire.send(Client.EXECUTE, large);
    for (int i = 0; i < 9; i++) {
      client.wire.send(Client.EXECUTE, large);
    }
    await(
        () ->
            client.wire.counter(Wire.REPLIES_WRITTEN) - before > Wire.MAX_FRAME
                && client.wire.sidecarSleeps());
    for (int i = 0; i < 5; i++) {
      assertThat(client.wire.receive().request()).isEqualTo(first + i);
    }
    Query next = new Query(build).square(Seeds.random(7), 0.1);
    assertThat(client.select(next)).isEqualTo(next.bruteForce(ROWS));
  }

  @Test
  void requestsWithoutRepliesStillFreeTheirRoom() throws IOException {
    client.wire.spins = 0;
    for (int i = 0; i < 30_000; i++) {
      client.endScan(0);
    }
    assertThat(client.describe().remaining()).isZero();
  }

  @Test
  void wakeUpsThatNobodyReadsAreDropped() throws Exception {
    client.wire.setSleeping(true);
    for (int i = 1; i <= 3000; i++) {
      client.wire.send(Client.IMPORT_SCHEMA, new byte[4]);
    }
    await(() -> client.wire.counter(Wire.REPLIES_WRITTEN) == 3000 * 16);
  }

  @Test
  void manyConnectionsBuildAndScanAtOnce() throws Exception {
    UUID shared = client.build("lisa", ROWS);
    List<FutureTask<Void>> sessions = new ArrayList<>();
    for (int seed = 0; seed < 48; seed++) {
      int own = seed;
      sessions.add(new FutureTask<>(() -> buildAndScan(shared, own)));
    }
    sessions.forEach(session -> new Thread(session).start());
    for (FutureTask<Void> session : sessions) {
      session.get();
    }
  }

  private Void buildAndScan(UUID shared, int seed) throws IOException {
    Random random = Seeds.random(seed);
    List<Row> rows = Row.random(200, 2, 100 + seed);
    try (Client session = connect()) {
      UUID own = session.build("lisa", rows);
      for (int round = 0; round < 30; round++) {
        Query query = new Query(round % 2 == 0 ? shared : own).square(random, 0.2);
        assertThat(session.select(query)).isEqualTo(query.bruteForce(round % 2 == 0 ? ROWS : rows));
      }
    }
    return null;
  }

  @Test
  void anIdleConnectionBlocksInTheKernel() throws Exception {
    for (int i = 0; i < 1000; i++) {
      client.describe();
    }
    await(client.wire::sidecarSleeps);
    long thread = connectionThread();
    // A thread that spun or polled would never show the same CPU time a hundred times running.
    long[] seen = {0, 0};
    await(
        () -> {
          long time = THREADS.getThreadCpuTime(thread);
          seen[1] = time == seen[0] ? seen[1] + 1 : 0;
          seen[0] = time;
          return seen[1] == 100;
        });
    ThreadInfo info = THREADS.getThreadInfo(thread, 20);
    assertThat(info.isInNative()).isTrue();
    assertThat(info.getStackTrace()).anyMatch(frame -> frame.getMethodName().equals("select"));
  }

  /** Buffers grow in the first rounds; after that, what is left is the JDK's, for each sleep. */
  @Test
  void scanningMakesNoGarbage() throws IOException {
    Query query = new Query(client.build("lisa", ROWS)).square(Seeds.random(8), 0.1);
    long thread = connectionThread();
    long before = 0;
    for (int round = -100; round < 1000; round++) {
      before = round == 0 ? THREADS.getThreadAllocatedBytes(thread) : before;
      client.execute(0, query, ALL_COLUMNS, 10, 20);
      client.fetch(0, 10, 0);
      client.endScan(0);
    }
    assertThat((THREADS.getThreadAllocatedBytes(thread) - before) / 3000).isLessThan(32);
  }

  @Test
  void aConnectionThatHasDroppedItsBuffersGoesOnWhereItWas() throws Exception {
    UUID build = client.build("lisa", ROWS);
    Client.Result first = client.execute(1, new Query(build), ALL_COLUMNS, 10, 20);
    long thread = connectionThread();
    await(client.wire::sidecarSleeps);
    // After a quiet spell the thread wakes once, and allocates small buffers in place of the old.
    long before = THREADS.getThreadAllocatedBytes(thread);
    await(() -> THREADS.getThreadAllocatedBytes(thread) > before + 1024);
    assertThat(Client.byId(client.drain(1, first, 5000, 0))).isEqualTo(ROWS);
    assertThat(client.select(new Query(client.build("lisa", ROWS)))).isEqualTo(ROWS);
  }

  private static long connectionThread() {
    List<ThreadInfo> found =
        Arrays.stream(THREADS.dumpAllThreads(false, false))
            .filter(thread -> thread.getThreadName().startsWith("lsi-connection"))
            .toList();
    assertThat(found).hasSize(1);
    return found.get(0).getThreadId();
  }
}
