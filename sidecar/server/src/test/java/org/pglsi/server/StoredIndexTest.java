package org.pglsi.server;

import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.testing.Seeds;

/** Indexes that come back from their files, and files that are not as they were left. */
class StoredIndexTest extends SidecarFixture {
  @Test
  void aRestartKeepsFinishedBuildsWithoutTrainingAndRemovesTheRest() throws IOException {
    UUID build = client.build("scripted", ROWS);
    int trainings = ScriptedKind.TRAININGS.get();
    Path unfinished = settings.indexDirectory().resolve(UUID.randomUUID() + ".building");
    Files.writeString(Files.createDirectory(unfinished).resolve("pages"), "half");
    Files.writeString(settings.indexDirectory().resolve("notes"), "an operator's");
    restart(Limits.standard());
    assertThat(client.select(new Query(build))).isEqualTo(ROWS);
    assertThat(ScriptedKind.TRAININGS).hasValue(trainings);
    assertThat(stored()).containsExactlyInAnyOrder(build.toString(), "notes");
  }

  @Test
  void aSlowOpenHoldsUpNoOtherIndex() throws Exception {
    UUID quick = client.build("lisa", ROWS);
    UUID slow = client.begin("scripted", 0, Map.of("script", "slow_open"));
    client.end();
    try (Client first = connect();
        Client second = connect()) {
      try {
        first.wire.send(Client.EXPLAIN, new Query(slow).body().bytes());
        second.wire.send(Client.EXPLAIN, new Query(slow).body().bytes());
        await(ScriptedKind.OPEN_GATE::hasQueuedThreads);
        assertThat(client.select(new Query(quick))).isEqualTo(ROWS);
      } finally {
        ScriptedKind.OPEN_GATE.release();
      }
      assertThat(first.wire.receive().verb()).isEqualTo(Client.EXPLAIN);
      assertThat(second.wire.receive().verb()).isEqualTo(Client.EXPLAIN);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "missing,55000,is missing",
    "flipped,XX002,is damaged",
    "old,55000,too old",
    "new,55000,newer release"
  })
  void anUnusableFileAsksForARebuildUntilItIsPutBack(String harm, String state, String words)
      throws IOException {
    Query all = new Query(client.build("lisa", ROWS));
    Path manifest = file("manifest");
    byte[] whole = Files.readAllBytes(manifest);
    switch (harm) {
      case "missing" -> Files.delete(manifest);
      case "flipped" -> flip(manifest, whole.length / 2);
      default -> Files.write(manifest, withVersion(whole, harm.equals("old") ? 0 : 1000));
    }
    Client.Failure failure = fails(state, () -> client.select(all));
    assertThat(failure).hasMessageContainingAll(manifest.toString(), words);
    assertThat(failure.fault).isOne();
    assertThat(failure.hint).contains("REINDEX");
    Files.write(manifest, whole);
    assertThat(client.select(all)).isEqualTo(ROWS);
  }

  @Test
  void damageFoundWhileWorkingAheadIsReportedByTheNextFetch() throws IOException {
    UUID build = client.build("lisa", ROWS);
    flip(file("pages"), (int) Files.size(file("pages")) / 2);
    assertThat(client.execute(0, new Query(build), 0, 0, ROWS.size()).rows()).isEmpty();
    assertThat(fails("XX002", () -> client.fetch(0, 1, 0)).fault).isOne();
    fails("34000", () -> client.fetch(0, 1, 0));
    ByteBuffer description = client.describe(build);
    assertThat(description.getInt()).isOne();
    assertThat(Client.string(description)).contains("fails its checksum");
  }

  /** Interpreted and compiled code learn of the fault at different moments. */
  @ParameterizedTest
  @ValueSource(ints = {1, 30_000})
  void aFileCutShortUnderItsMapIsDamage(int queriesBefore) throws IOException {
    Random random = Seeds.random(5);
    UUID build = client.build("lisa", ROWS);
    UUID other = client.build("lisa", ROWS);
    client.select(new Query(build));
    for (int i = 0; i < queriesBefore; i++) {
      client.execute(0, new Query(build).square(random, 0.01), 0, 10, 0);
    }
    Path pages = settings.indexDirectory().resolve(build + "/pages");
    try (FileChannel channel = FileChannel.open(pages, WRITE)) {
      channel.truncate(0);
    }
    assertThat(fails("XX002", () -> client.select(new Query(build))).fault).isOne();
    assertThat(client.describe(build).getInt()).isOne();
    assertThat(client.select(new Query(other))).isEqualTo(ROWS);
  }

  @Test
  void theLongestListOfMissingBuildsFitsInAFrame() throws IOException {
    settings = new SidecarSettings(settings.socket(), home.resolve("deep/".repeat(160)));
    restart(Limits.standard());
    ByteBuffer in =
        client.describe(Stream.generate(UUID::randomUUID).limit(256).toArray(UUID[]::new));
    for (int i = 0; i < 256; i++) {
      assertThat(in.getInt()).isOne();
      assertThat(Client.string(in)).startsWith("index file");
    }
  }

  private Path file(String name) throws IOException {
    return settings.indexDirectory().resolve(stored().get(0)).resolve(name);
  }

  private static void flip(Path file, int at) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    bytes[at] ^= 1;
    Files.write(file, bytes);
  }

  private static byte[] withVersion(byte[] file, int version) {
    byte[] bytes = file.clone();
    ByteBuffer header = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(40, version);
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, 44);
    header.putInt(44, (int) crc.getValue());
    return bytes;
  }
}
