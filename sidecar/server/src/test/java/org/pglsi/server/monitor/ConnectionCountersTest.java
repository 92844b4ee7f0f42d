package org.pglsi.server.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import org.junit.jupiter.api.Test;

class ConnectionCountersTest {
  @Test
  void countingAllocatesNothing() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Activity activity = new Activity();
    ConnectionCounters counters = activity.connect();
    int additions = 1_000_000;
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < additions; i++) {
      counters.add(Count.PAGES_READ, 3);
    }
    // The JVM's own linking and compiling take a little.
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(additions / 10);
    assertThat(activity.total(Count.PAGES_READ)).isEqualTo(3L * additions);
  }
}
