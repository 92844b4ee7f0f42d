package org.pglsi.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.UUID;
import org.junit.jupiter.api.Test;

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

  @Test
  void aBatchMadeAheadOutlivesTheCancelOfALaterRequest() throws IOException {
    UUID build = client.build("lisa", ROWS);
    Client.Result first = client.execute(1, new Query(build), Client.ALL_COLUMNS, 1, 9000);
    assertDropped(Client.VERIFY, new Body().uuid(build));
    assertThat(Client.byId(client.drain(1, first, 9000, 9000))).isEqualTo(ROWS);
  }
}
