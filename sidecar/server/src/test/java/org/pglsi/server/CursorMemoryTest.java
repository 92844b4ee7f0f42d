package org.pglsi.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** The heap that open cursors keep. */
class CursorMemoryTest extends SidecarFixture {
  /** Opens cursors until one is refused, and returns how many are open. */
  private static int exhaust(Client client, Query query) throws IOException {
    for (int cursor = 1; cursor < 4096; cursor++) {
      try {
        client.execute(cursor, query, Client.ALL_COLUMNS, 1000, 1000);
      } catch (Client.Failure refusal) {
        assertThat(refusal.state).isEqualTo("53200");
        assertThat(refusal).hasMessageContaining("close some cursors").hasMessageContaining("-Xmx");
        return cursor - 1;
      }
    }
    throw new AssertionError("no cursor was refused");
  }

  @Test
  void trimmedCursorsGoOnAndTheirTotalIsBounded() throws Exception {
    restart(new Limits(8, Duration.ofSeconds(60), 1 << 30, 4 << 20));
    UUID build = client.build("lisa", ROWS);
    Query nearest = new Query(build).nearest(0, 0.4, 0.6);
    for (Query query : List.of(nearest, new Query(build).range(0, 0.1, 0.9))) {
      Client.Result first = client.execute(0, query, Client.ALL_COLUMNS, 777, 777);
      int open = exhaust(client, query);
      // With all its buffers, a nearest-first cursor of this size takes over 200 kB.
      assertThat(open).isGreaterThan(30);
      for (int cursor = 1; cursor <= 10; cursor++) {
        client.endScan(cursor);
      }
      List<Row> rows = client.drain(0, first, 333, 333);
      assertThat(query == nearest ? rows : Client.byId(rows)).isEqualTo(query.bruteForce(ROWS));
      client.close();
      await(() -> sidecar.statistics().activity().openConnections() == 0);
      client = connect();
    }
  }
}
