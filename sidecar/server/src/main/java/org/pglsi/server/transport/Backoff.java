package org.pglsi.server.transport;

/** Decides whether a way of waiting is worth another try, from how it has done lately. */
final class Backoff {
  private static final int MAX_SKIPS = 128;

  private int penalty;
  private int skips;

  boolean shouldTry() {
    if (skips == 0) {
      return true;
    }
    skips--;
    return false;
  }

  /**
   * Records how a try went. One failure changes nothing; each further one quadruples the number of
   * tries that are skipped.
   */
  void record(boolean succeeded) {
    if (succeeded) {
      penalty /= 4;
    } else {
      skips = penalty;
      penalty = Math.min(MAX_SKIPS, Math.max(2, 4 * penalty));
    }
  }
}
