package org.pglsi.server.transport;

import java.util.function.BooleanSupplier;

/**
 * Waits without sleeping, while that is faster: a wake-up costs ten times a small query. A short
 * spin catches a client in a loop. A longer one that yields between looks catches a client that
 * sends a statement at a time, or that needs this very core. Each backs off by itself, so that more
 * clients than cores, or slow ones, cost next to no spinning.
 */
final class Spinner {
  private static final long SPIN_NANOS = 20_000;
  private static final long YIELD_NANOS = 200_000;
  private static final int LOOKS_PER_CLOCK_READ = 16;

  private final Backoff spinning = new Backoff();
  private final Backoff yielding = new Backoff();

  /** True if {@code ready} came true; else the caller should sleep. */
  boolean await(BooleanSupplier ready) {
    return (spinning.shouldTry() && spin(ready)) || (yielding.shouldTry() && yieldUntil(ready));
  }

  private boolean spin(BooleanSupplier ready) {
    long start = System.nanoTime();
    do {
      for (int look = 0; look < LOOKS_PER_CLOCK_READ; look++) {
        if (ready.getAsBoolean()) {
          spinning.record(true);
          return true;
        }
        Thread.onSpinWait();
      }
    } while (System.nanoTime() - start < SPIN_NANOS);
    spinning.record(false);
    return false;
  }

  @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on the scheduler here.
  private boolean yieldUntil(BooleanSupplier ready) {
    long start = System.nanoTime();
    boolean arrived;
    boolean inTime;
    do {
      Thread.yield();
      arrived = ready.getAsBoolean();
      inTime = System.nanoTime() - start < YIELD_NANOS;
    } while (inTime && !arrived);
    // Coming back late means that the cores are busy, and a sleeper would have been run sooner.
    yielding.record(inTime);
    return arrived;
  }
}
