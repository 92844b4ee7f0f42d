package org.pglsi.e2e.model;

import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;

/**
 * Hands out operations to the clients. They wait wherever they are, also inside a transaction, so a
 * slow restart does not use up the run on errors.
 */
final class Pace {
  private int allowed;
  private int taken;
  private boolean over;

  /** Waits for a turn and returns its number; throws once the run is over. */
  synchronized int take() {
    waitUntil(() -> taken < allowed);
    if (over) {
      throw new CancellationException();
    }
    notifyAll();
    return taken++;
  }

  synchronized int taken() {
    return taken;
  }

  synchronized void allow(int total) {
    allowed = total;
    notifyAll();
  }

  /** Waits until so many turns are taken; false if a client has ended the run. */
  synchronized boolean reach(int total) {
    waitUntil(() -> taken >= total);
    return !over;
  }

  synchronized void end() {
    over = true;
    notifyAll();
  }

  private synchronized void waitUntil(BooleanSupplier condition) {
    try {
      while (!over && !condition.getAsBoolean()) {
        wait();
      }
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
