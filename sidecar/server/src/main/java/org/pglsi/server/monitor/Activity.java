package org.pglsi.server.monitor;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * The totals of all connections, open and ended. They are summed when asked for, and never fall.
 */
public final class Activity {
  private static final Count[] COUNTS = Count.values();

  private final Set<ConnectionCounters> open = new HashSet<>();
  private final long[] ended = new long[COUNTS.length];
  private final Map<String, Long> errors = new HashMap<>();

  /** Counts a new connection. Call it on the connection's thread. */
  public synchronized ConnectionCounters connect() {
    ConnectionCounters counters = new ConnectionCounters(this);
    counters.add(Count.CONNECTIONS, 1);
    open.add(counters);
    return counters;
  }

  public synchronized int openConnections() {
    return open.size();
  }

  public synchronized long total(Count count) {
    long total = ended[count.slot()];
    for (ConnectionCounters counters : open) {
      total += counters.get(count);
    }
    return total;
  }

  public long runningBuilds() {
    // Ended builds are read first, so that a build which begins and ends meanwhile cannot
    // make this negative.
    long over = total(Count.BUILDS_FINISHED) + total(Count.BUILDS_ABANDONED);
    return total(Count.BUILDS_BEGUN) - over;
  }

  /** The failed requests, by SQLSTATE. */
  public synchronized Map<String, Long> errors() {
    return Map.copyOf(errors);
  }

  synchronized void addError(String sqlState) {
    errors.merge(sqlState, 1L, Long::sum);
  }

  synchronized void retire(ConnectionCounters counters) {
    if (open.remove(counters)) {
      for (Count count : COUNTS) {
        ended[count.slot()] += counters.get(count);
      }
    }
  }
}
