package org.pglsi.server.registry;

/**
 * A share of the heap that many connections and threads have between them. Refusing here is better
 * than an {@link OutOfMemoryError}, which may strike another connection's query.
 */
public final class MemoryBudget {
  private final long limit;
  private volatile long reserved;

  public MemoryBudget(long limit) {
    this.limit = limit;
  }

  public long limit() {
    return limit;
  }

  public long reserved() {
    return reserved;
  }

  /** The most that a user who holds {@code held} bytes could hold now. */
  public synchronized long availableTo(long held) {
    return limit - reserved + held;
  }

  /** Changes a user's share from {@code held} to {@code wanted} bytes, if there is room. */
  public synchronized boolean resize(long held, long wanted) {
    if (wanted > availableTo(held)) {
      return false;
    }
    reserved = reserved + wanted - held;
    return true;
  }
}
