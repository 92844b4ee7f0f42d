package org.pglsi.server.upkeep;

import java.time.Duration;

/** When to try something again: at once at first, and then after waits that double. */
final class Retry {
  private static final Duration LONGEST_AFTER_FAILURE = Duration.ofMinutes(30);

  private final long firstNanos;
  private final long longestNanos;
  private long waitNanos;
  private long due = System.nanoTime();

  Retry(Duration first, Duration longest) {
    this.firstNanos = first.toNanos();
    this.longestNanos = Math.max(firstNanos, longest.toNanos());
  }

  /** The schedule for a failed rebuild or relearning, which is costly to repeat. */
  static Retry afterFailure(UpkeepSettings settings) {
    return new Retry(settings.retry(), LONGEST_AFTER_FAILURE);
  }

  synchronized boolean isDue() {
    return System.nanoTime() - due >= 0;
  }

  /** Starts the next wait. */
  synchronized void later() {
    waitNanos = Math.min(longestNanos, Math.max(firstNanos, 2 * waitNanos));
    due = System.nanoTime() + waitNanos;
  }

  /** Makes the next try due now, and the next wait the shortest. */
  synchronized void reset() {
    waitNanos = 0;
    due = System.nanoTime();
  }
}
