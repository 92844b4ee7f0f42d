package org.pglsi.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The build verbs, and every way in which a build can end. */
class BuildTest extends SidecarFixture {
  private static final List<Row> FEW = ROWS.subList(0, 500);

  /** Room for one build of {@link #ROWS}, and not for two. */
  private static final Limits SMALL_HEAP = new Limits(8, Duration.ofSeconds(60), 900_000);

  @ParameterizedTest
  @ValueSource(longs = {0, 1, 10_000, 100_000, 1L << 40, -1})
  void theExpectedCountIsOnlyAGuess(long expected) throws IOException {
    restart(SMALL_HEAP);
    UUID build = client.begin("lisa", expected, Map.of());
    client.add(ROWS);
    assertThat(client.end()).isEqualTo(ROWS.size());
    assertThat(client.select(new Query(build))).isEqualTo(ROWS);
  }

  @Test
  void anIndexMayBeEmpty() throws IOException {
    assertThat(client.select(new Query(client.build("rsmi", List.of())))).isEmpty();
  }

  @Test
  void aBadDefinitionIsRefusedWithTheChoices() {
    assertThat(fails("22023", () -> client.begin("btree", 0, Map.of())))
        .hasMessageContainingAll("btree", "lisa", "rsmi");
    assertThat(fails("22023", () -> client.begin("rsmi", 0, Map.of("curve", "peano"))))
        .hasMessageContainingAll("peano", "hilbert");
    assertThat(fails("22023", () -> client.begin("x" + "é".repeat(65_000), 0, Map.of())))
        .hasMessageEndingWith("é");
    client.dimensions = 7;
    assertThat(fails("22023", () -> client.begin("lisa", 0, Map.of())))
        .hasMessageContaining("2 to 6 dimensions");
  }

  @Test
  void aBuildIdIsUsedOnce() throws IOException {
    UUID stored = client.build("lisa", FEW);
    UUID running = client.begin("lisa", 0, Map.of());
    try (Client other = connect()) {
      for (UUID taken : List.of(stored, running)) {
        Body body = other.beginBody(taken, "lisa", 0, Map.of());
        fails("42710", () -> other.call(Client.BUILD_BEGIN, body));
      }
    }
    assertThat(client.select(new Query(stored))).isEqualTo(FEW);
  }

  @Test
  void anErrorOrANewBuildAbandonsTheBuild() throws IOException {
    client.begin("lisa", 0, Map.of());
    Row wide = new Row(1L << 48, List.of(0L, 0L), List.of(0L, 0L));
    assertThat(fails("08P01", () -> client.add(List.of(wide)))).hasMessageContaining("48 bits");
    fails("55000", client::end);

    client.begin("lisa", 0, Map.of());
    fails("08P01", () -> client.call(Client.BUILD_ROWS, new Body().u32(1, 0).u64(7)));
    fails("55000", () -> client.add(FEW));

    client.begin("lisa", 0, Map.of());
    client.add(ROWS);
    UUID build = client.build("lisa", FEW);
    assertThat(stored()).containsExactly(build.toString());
  }

  @ParameterizedTest
  @CsvSource({"full_heap,53200,-Xmx in LSI_JAVA_OPTS", "full_disk,53100,full", "bug,XX000,bug"})
  void aFailedTrainingLeavesNoFileAndTheSidecarServing(String script, String state, String words)
      throws IOException {
    UUID good = client.build("lisa", FEW);
    client.begin("scripted", 0, Map.of("script", script));
    client.add(FEW);
    Client.Failure failure = fails(state, client::end);
    assertThat(failure).hasMessageContaining(words);
    assertThat(failure.fault).isZero();
    assertThat(stored()).containsExactly(good.toString());
    assertThat(client.select(new Query(good))).isEqualTo(FEW);
  }

  @Test
  void buildsShareTheHeapAndAreRefusedAsRowsArrive() throws IOException {
    restart(SMALL_HEAP);
    client.begin("lisa", ROWS.size(), Map.of());
    client.add(ROWS);
    try (Client other = connect()) {
      other.begin("lisa", ROWS.size(), Map.of());
      Client.Failure failure = fails("53200", () -> other.add(ROWS));
      assertThat(failure).hasMessageContaining("-Xmx in LSI_JAVA_OPTS");
      assertThat(failure.detail).contains("entries need");
      assertThat(client.end()).isEqualTo(ROWS.size());
      assertThat(other.select(new Query(other.build("lisa", ROWS)))).isEqualTo(ROWS);
    }
  }

  @Test
  void closingTheConnectionCancelsTraining() throws Exception {
    startEndlessTraining();
    client.close();
    await(() -> stored().isEmpty());
  }

  @Test
  void closingTheSidecarCancelsTraining() throws Exception {
    startEndlessTraining();
    sidecar.close();
    assertThat(stored()).isEmpty();
  }

  private void startEndlessTraining() throws Exception {
    client.begin("scripted", 0, Map.of("script", "endless"));
    client.add(FEW);
    client.wire.send(Client.BUILD_END, new byte[0]);
    await(() -> !stored().isEmpty());
  }
}
