package org.pglsi.server.monitor;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * One connection's counts. Only its thread writes them, so counting is a plain store with no lock,
 * fence or allocation. Any thread may read them.
 */
public final class ConnectionCounters implements AutoCloseable {
  /**
   * Unused slots that fill a cache line at each end of the array, against false sharing with
   * another connection's.
   */
  private static final int PADDING = 8;

  private final Activity activity;
  private final AtomicLongArray counts = new AtomicLongArray(Count.values().length + 2 * PADDING);

  ConnectionCounters(Activity activity) {
    this.activity = activity;
  }

  public void add(Count count, long amount) {
    int place = PADDING + count.slot();
    counts.setOpaque(place, counts.getPlain(place) + amount);
  }

  public void addError(String sqlState) {
    activity.addError(sqlState);
  }

  long get(Count count) {
    return counts.getOpaque(PADDING + count.slot());
  }

  /** Ends the connection. Its counts stay in the totals. */
  @Override
  public void close() {
    activity.retire(this);
  }
}
