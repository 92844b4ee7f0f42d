package org.pglsi.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.pglsi.server.monitor.Activity;
import org.pglsi.server.monitor.Count;

/** What the sidecar counts, against what its clients did and were told. */
class StatisticsTest extends SidecarFixture {
  private Activity activity() {
    return sidecar.statistics().activity();
  }

  @Test
  void requestsAndPagesAreSummedOverOpenAndEndedConnections() throws Exception {
    UUID build = client.build("lisa", ROWS);
    long pages = 0;
    long fetches = 0;
    try (Client other = connect()) {
      for (Client each : List.of(client, other, client)) {
        Client.Result result = each.execute(0, new Query(build).range(0, 0.2, 0.7), 0, 500, 500);
        for (; !result.last(); fetches++) {
          result = each.fetch(0, 500, 500);
        }
        pages += result.pages();
      }
      assertThat(activity().openConnections()).isEqualTo(2);
    }
    await(() -> activity().openConnections() == 1);
    assertThat(activity().total(Count.CONNECTIONS)).isEqualTo(2);
    assertThat(activity().total(Count.EXECUTE_REQUESTS)).isEqualTo(3);
    assertThat(activity().total(Count.FETCH_REQUESTS)).isPositive().isEqualTo(fetches);
    assertThat(activity().total(Count.PAGES_READ)).isPositive().isEqualTo(pages);
  }

  @Test
  void buildsAreCountedByHowTheyEnd() throws IOException {
    client.begin("scripted", 0, Map.of("script", "full_disk"));
    client.add(ROWS.subList(0, 100));
    assertThat(activity().runningBuilds()).isOne();
    assertThat(sidecar.statistics().buildMemoryBytes()).isPositive();
    fails("53100", client::end);
    client.build("lisa", ROWS.subList(0, 300));

    assertThat(activity().runningBuilds()).isZero();
    assertThat(sidecar.statistics().buildMemoryBytes()).isZero();
    assertThat(activity().total(Count.BUILDS_ABANDONED)).isOne();
    assertThat(activity().total(Count.BUILDS_FINISHED)).isOne();
    assertThat(activity().total(Count.TRAINED_ENTRIES)).isEqualTo(300);
    assertThat(activity().errors()).isEqualTo(Map.of("53100", 1L));
  }

  @Test
  void aDamagedIndexLeavesTheOpenOnes() throws IOException {
    Statistics statistics = sidecar.statistics();
    UUID build = client.build("lisa", ROWS.subList(0, 300));
    client.describe(build);
    assertThat(statistics.sumOverIndexes("lisa", i -> i.current().entries())).isEqualTo(300);
    assertThat(statistics.sumOverIndexes("rsmi", i -> 1)).isZero();
    assertThat(statistics.damagedIndexes()).isZero();

    try (Stream<Path> files = Files.list(settings.indexDirectory().resolve(build.toString()))) {
      for (Path file : files.toList()) {
        Files.delete(file);
      }
    }
    fails("55000", () -> client.call(Client.VERIFY, new Body().uuid(build)));
    assertThat(statistics.damagedIndexes()).isOne();
    assertThat(statistics.sumOverIndexes("lisa", i -> 1)).isZero();
  }

  @Test
  void aRefusedConnectionIsCountedApart() throws Exception {
    restart(new Limits(1, Limits.standard().handshake(), 0));
    assertThat(Sidecar.answers(settings.socket())).isFalse();
    await(() -> sidecar.statistics().refusedConnections() == 1);
    await(() -> activity().total(Count.CONNECTIONS) == 1);
  }
}
