package org.pglsi.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.testing.Seeds;

/** A bad body costs an error reply, and bad framing costs that one connection. */
class MalformedRequestTest extends SidecarFixture {
  private static final List<Row> FEW = ROWS.subList(0, 400);
  private static final int[] EDGES = {0, 1, -1, 7, 33, 4096, Integer.MAX_VALUE, Integer.MIN_VALUE};

  private record Sample(int verb, Body body) {}

  @Test
  void eachLimitOfABodyIsChecked() throws IOException {
    UUID build = client.build("lisa", FEW);
    Query full = new Query(build);
    for (int i = 0; i < 32; i++) {
      full.range(i % 2, 0, 1);
    }
    assertThat(client.execute(0, full, 0, 1, 0).enforced()).isEqualTo(-1);
    fails("08P01", () -> client.select(full.unknownQual()));
    fails("08P01", () -> client.select(new Query(build).range(2, 0, 1)));
    fails("08P01", () -> client.select(new Query(build).nearest(1, 0, 0, 0)));
    fails("08P01", () -> client.select(new Query(build).nearest(1)));
    fails("08P01", () -> client.execute(4096, new Query(build), 0, 1, 0));
    fails("08P01", () -> client.execute(0, new Query(build), 4, 1, 0));
    fails("08P01", () -> client.call(Client.EXPLAIN, new Query(build).body().u64(0)));
    fails(
        "08P01", () -> client.call(Client.IMPORT_SCHEMA, new Body().u32(257).raw(new byte[4112])));
    fails("08P01", () -> client.call(0, new Body()));
    fails("08P01", () -> client.call(99, new Body()));
    assertThat(client.select(new Query(build))).isEqualTo(FEW);
  }

  @Test
  void aMalformedJournalRequestChangesNothing() throws IOException {
    UUID build = client.build("lisa", List.of());
    Client.Mark start = Client.Mark.BUILT;
    byte[] whole = Client.applyBody(build, start, FEW, 0, 0).bytes();
    Row wide = new Row(1L << 62, List.of(0L, 0L), List.of(0L, 0L));
    for (Body body :
        List.of(
            Client.applyBody(build, start, FEW, 2, 0),
            Client.applyBody(build, start, FEW, 0, 1),
            Client.applyBody(build, start, List.of(wide.deletion()), 0, 0),
            new Body().raw(whole).u64(0),
            new Body().raw(Arrays.copyOf(whole, whole.length - 8)),
            new Body().raw(Arrays.copyOf(whole, 48)).u32(1, 0).u64(7))) {
      fails("08P01", () -> client.call(Client.APPLY, body));
    }
    for (int verb : List.of(Client.CHECKPOINT, Client.VERIFY, Client.IDENTIFY)) {
      fails("08P01", () -> client.call(verb, new Body().u64(0)));
      fails("08P01", () -> client.call(verb, new Body().uuid(build).u64(0)));
    }
    assertThat(client.mark(build)).isEqualTo(start);
    assertThat(client.select(new Query(build))).isEmpty();
  }

  @Test
  void mutatedRequestsGetAnAnswerOrAClearError() throws IOException {
    Random random = Seeds.random(9);
    UUID build = client.build("lisa", FEW);
    Query query = new Query(build).square(random, 0.5).unknownQual();
    Query nearest = new Query(client.build("rsmi", FEW)).nearest(5, 0.5, 0.5).range(0, 0, 1);
    Query shapes = new Query(build).anyBox(0, 0, 0.5, 0.5).polygon(row -> true).keepsOdd();
    shapes.nearest(5, 0.5, 0.5).onSphere();
    UUID changed = client.build("lisa", List.of());
    Map<String, String> options = Map.of("page_capacity", "16");
    List<Sample> samples =
        List.of(
            new Sample(Client.GET_REL_SIZE, query.body()),
            new Sample(Client.GET_PATH_KEYS, new Body().uuid(build)),
            new Sample(Client.CAN_LIMIT, nearest.body()),
            new Sample(Client.EXECUTE, query.appendTo(new Body().u32(0, 3, 5, 5))),
            new Sample(Client.EXECUTE, nearest.appendTo(new Body().u32(0, 3, 5, 5))),
            new Sample(Client.UPLOAD, new Body().u32(0).string("POLYGON((0 0,1 0,1 1,0 0))")),
            new Sample(Client.EXECUTE, shapes.appendTo(new Body().u32(0, 3, 5, 5))),
            new Sample(Client.FETCH, new Body().u32(0, 5, 5)),
            new Sample(Client.IMPORT_SCHEMA, new Body().u32(1).uuid(build)),
            new Sample(Client.BUILD_BEGIN, client.beginBody(new UUID(1, 2), "lisa", 9, options)),
            new Sample(Client.BUILD_ROWS, Client.batchBody(FEW.subList(0, 3))),
            new Sample(
                Client.APPLY,
                Client.applyBody(changed, Client.Mark.BUILT, FEW.subList(0, 3), 1, 0)),
            new Sample(Client.CHECKPOINT, new Body().uuid(build)),
            new Sample(Client.VERIFY, new Body().uuid(changed)));
    Set<String> outcomes = new TreeSet<>();
    for (int round = 0; round < 30_000; round++) {
      Sample sample = samples.get(random.nextInt(samples.size()));
      int verb = random.nextInt(20) == 0 ? random.nextInt(19) : sample.verb();
      byte[] body = mutate(sample.body().bytes(), random);
      try {
        if (verb == Client.END_SCAN) {
          client.wire.send(verb, body);
        } else {
          client.call(verb, new Body().raw(body));
          outcomes.add("answered");
        }
      } catch (Client.Failure failure) {
        outcomes.add(failure.state);
      }
    }
    outcomes.remove("42710");
    assertThat(outcomes).containsExactly("08P01", "22023", "34000", "55000", "answered");
    assertThat(client.select(new Query(build))).isEqualTo(FEW);
  }

  private static byte[] mutate(byte[] body, Random random) {
    switch (random.nextInt(6)) {
      case 0 -> body = Arrays.copyOf(body, random.nextInt(body.length + 16));
      case 1 -> random.nextBytes(body);
      case 2, 3 -> {
        byte[] edge = new Body().u32(EDGES[random.nextInt(EDGES.length)]).bytes();
        System.arraycopy(edge, 0, body, 4 * random.nextInt(body.length / 4), 4);
      }
      case 4 -> body[random.nextInt(body.length)] ^= (byte) (1 << random.nextInt(8));
      default -> {}
    }
    return body;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 8, 20, -16, 131_080, 200_000, Integer.MAX_VALUE - 7})
  void anImpossibleFrameLengthEndsThatConnection(int length) throws IOException {
    try (Wire wire = Wire.connect(settings.socket())) {
      wire.sendRaw(Arrays.copyOf(new Body().u32(length, Client.EXPLAIN).bytes(), 140_000));
      assertEndedAlone(wire);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {-16, 1, 16, 262_152, Long.MIN_VALUE, Long.MAX_VALUE})
  void anImpossibleWriteCounterEndsThatConnection(long written) throws IOException {
    try (Wire wire = Wire.connect(settings.socket())) {
      wire.raise(Wire.REQUESTS_WRITTEN, written);
      assertEndedAlone(wire);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {-100_000, 1L << 30, Long.MIN_VALUE, Long.MAX_VALUE})
  void anImpossibleReadCounterEndsThatConnection(long read) throws IOException {
    Query all = new Query(client.build("lisa", ROWS));
    try (Wire wire = Wire.connect(settings.socket())) {
      wire.raise(Wire.REPLIES_READ, read);
      for (int i = 0; i < 3; i++) {
        wire.send(Client.EXECUTE, all.appendTo(new Body().u32(0, 3, -1, 0)).bytes());
      }
      assertEndedAlone(wire);
    }
  }

  private void assertEndedAlone(Wire wire) throws IOException {
    wire.awaitHangUp();
    assertThat(client.describe().remaining()).isZero();
    assertThat(Sidecar.answers(settings.socket())).isTrue();
  }
}
