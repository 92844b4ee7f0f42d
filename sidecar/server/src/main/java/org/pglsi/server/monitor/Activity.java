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

  private final Set<Tally> open = new HashSet<>();
  private final long[] ended = new long[COUNTS.length];
  private final Map<String, Long> errors = new HashMap<>();

  /** Counts a new connection. Call it on the connection's thread. */
  public synchronized Tally connect() {
    Tally tally = new Tally(this);
    tally.add(Count.CONNECTIONS, 1);
    open.add(tally);
    return tally;
  }

  public synchronized int openConnections() {
    return open.size();
  }

  public synchronized long total(Count count) {
    long total = ended[count.slot()];
    for (Tally tally : open) {
      total += tally.get(count);
    }
    return total;
  }

  public long runningBuilds() {
    // The ends first, so that a build which begins and ends meanwhile cannot make this negative.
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

  synchronized void retire(Tally tally) {
    if (open.remove(tally)) {
      for (Count count : COUNTS) {
        ended[count.slot()] += tally.get(count);
      }
    }
  }
}
