package org.pglsi.server.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LogThrottleTest {
  private final List<Long> leftOut = new ArrayList<>();
  private long now = -5;
  private final LogThrottle throttle = new LogThrottle(() -> now, leftOut::add);

  private long admittedOf(int messages) {
    return IntStream.range(0, messages).filter(i -> throttle.admits()).count();
  }

  @Test
  void aFloodIsCutOffAndCountedInTheNextPeriod() {
    assertThat(admittedOf(1000)).isEqualTo(LogThrottle.MESSAGES);
    now += LogThrottle.PERIOD.toNanos() - 1;
    assertThat(admittedOf(1)).isZero();
    assertThat(leftOut).isEmpty();

    now++;
    assertThat(admittedOf(3)).isEqualTo(3);
    now += LogThrottle.PERIOD.toNanos();
    assertThat(admittedOf(1)).isOne();
    assertThat(leftOut).containsExactly(1001L - LogThrottle.MESSAGES);
  }
}
