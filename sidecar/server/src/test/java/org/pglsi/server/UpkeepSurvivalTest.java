package org.pglsi.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.pglsi.server.monitor.UpkeepHealth;
import org.pglsi.server.upkeep.UpkeepSettings;

/** Upkeep when nothing works. */
class UpkeepSurvivalTest extends SidecarFixture {
  /** As when the heap is still full while the error is being logged. */
  private static final class FullHeap extends OutOfMemoryError {
    private static final long serialVersionUID = 1;

    @Override
    public String getMessage() {
      throw new OutOfMemoryError();
    }
  }

  @Test
  void pollingOutlivesAnErrorThatCannotEvenBeLogged() throws Exception {
    stop();
    AtomicInteger polls = new AtomicInteger();
    Duration soon = Duration.ofMillis(1);
    sidecar =
        Sidecar.start(
            settings,
            new UpkeepSettings(
                database -> {
                  polls.incrementAndGet();
                  throw new FullHeap();
                },
                "postgres",
                soon,
                soon,
                1,
                soon,
                soon));
    client = connect();
    await(() -> polls.get() >= 3);
  }

  @Test
  void silenceIsTroubleOnceUpkeepHasStarted() throws Exception {
    UpkeepHealth health = new UpkeepHealth(Duration.ZERO);
    assertThat(health.troubles()).isEmpty();
    health.report(Map.of());
    await(() -> health.troubles().containsKey(UpkeepHealth.EVERYWHERE));
  }
}
