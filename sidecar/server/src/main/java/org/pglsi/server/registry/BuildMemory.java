package org.pglsi.server.registry;

/**
 * The share of the heap that builds, staged changes and relearning have between them. Refusing here
 * is better than an {@link OutOfMemoryError}, which may strike another connection's query.
 */
public final class BuildMemory {
  private final long limit;
  private long reserved;

  public BuildMemory(long limit) {
    this.limit = limit;
  }

  public synchronized long reserved() {
    return reserved;
  }

  /** The most that a build which holds {@code held} bytes could hold now. */
  public synchronized long availableTo(long held) {
    return limit - reserved + held;
  }

  /** Changes a build's share from {@code held} to {@code wanted} bytes, if there is room. */
  public synchronized boolean resize(long held, long wanted) {
    if (wanted > availableTo(held)) {
      return false;
    }
    reserved += wanted - held;
    return true;
  }
}
