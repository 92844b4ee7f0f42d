package org.pglsi.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.util.StringJoiner;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.pglsi.server.monitor.Count;

/** Work that the client has given up is dropped. */
class CancellationTest extends SidecarFixture {
  private void assertDropped(int verb, Body body) {
    client.wire.abandonNext();
    assertThat(fails("57014", () -> client.call(verb, body))).hasMessageContaining("cancelled");
  }

  @Test
  void scansChecksAndChangesAreDroppedAndTheConnectionGoesOn() throws IOException {
    UUID build = client.build("lisa", ROWS.subList(0, 9000));
    Body head = new Body().u32(0, 0, 9000, 0);
    assertDropped(Client.EXECUTE, new Query(build).appendTo(head));
    assertDropped(Client.VERIFY, new Body().uuid(build));
    assertDropped(
        Client.APPLY, Client.applyBody(build, Client.Mark.BUILT, ROWS.subList(9000, 10_000), 0, 0));
    assertThat(client.select(new Query(build))).isEqualTo(ROWS.subList(0, 9000));
  }

  /**
   * The star takes the sidecar a second or so, and the stop comes as soon as it has the request.
   */
  @Test
  void aStopEndsARunningScanWithoutAReply() throws Exception {
    UUID build = client.build("lisa", ROWS);
    int vertices = 300_000;
    StringJoiner star = new StringJoiner(",", "POLYGON((", "))");
    for (int i = 0; i <= vertices; i++) {
      double angle = 2 * Math.PI * (i % vertices) / vertices;
      double radius = i % 2 == 0 ? 1e9 : 1e7;
      star.add((long) (radius * Math.cos(angle)) + " " + (long) (radius * Math.sin(angle)));
    }
    String wkt = star.toString();
    for (int at = 0; at < wkt.length(); at += 100_000) {
      client.call(
          Client.UPLOAD,
          new Body().u32(at).string(wkt.substring(at, Math.min(wkt.length(), at + 100_000))));
    }
    Query within = new Query(build).polygon(row -> true);
    client.wire.send(Client.EXECUTE, within.appendTo(new Body().u32(0, 0, 1, 0)).bytes());
    await(() -> sidecar.statistics().activity().total(Count.EXECUTE_REQUESTS) == 1);
    sidecar.close();
    assertThatIOException().isThrownBy(client.wire::receive);
  }

  @Test
  void aBatchMadeAheadOutlivesTheCancelOfALaterRequest() throws IOException {
    UUID build = client.build("lisa", ROWS);
    Client.Result first = client.execute(1, new Query(build), Client.ALL_COLUMNS, 1, 9000);
    assertDropped(Client.VERIFY, new Body().uuid(build));
    assertThat(Client.byId(client.drain(1, first, 9000, 9000))).isEqualTo(ROWS);
  }
}
