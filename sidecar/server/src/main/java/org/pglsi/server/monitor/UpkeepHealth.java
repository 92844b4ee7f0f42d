package org.pglsi.server.monitor;

import java.time.Duration;
import java.util.Map;

/**
 * Whether upkeep is doing its work, for {@code lsi status}. Silence counts as trouble, so this
 * needs no help from a thread that is stuck. Every role may read the phrases: they quote no error.
 */
public final class UpkeepHealth {
  /** Stands in for a database's OID when a trouble concerns all databases. */
  public static final long EVERYWHERE = 0;

  private final Duration longestSilence;
  private volatile boolean expected;
  private volatile long reportedAt;
  private volatile Map<Long, String> troubles = Map.of();

  public UpkeepHealth(Duration longestSilence) {
    this.longestSilence = longestSilence;
  }

  /** Upkeep has started or has polled the server, and knows of these troubles, by database. */
  public void report(Map<Long, String> found) {
    troubles = Map.copyOf(found);
    reportedAt = System.nanoTime();
    expected = true;
  }

  /** A lower-case phrase for each database in trouble. Empty for a sidecar without upkeep. */
  public Map<Long, String> troubles() {
    if (expected && System.nanoTime() - reportedAt > longestSilence.toNanos()) {
      return Map.of(
          EVERYWHERE,
          "upkeep has not polled the server for over %d s".formatted(longestSilence.toSeconds()));
    }
    return troubles;
  }
}
