package org.pglsi.index.sort;

/**
 * When a build should copy part of its entries together. Each level of a tree would otherwise miss
 * the cache for every coordinate. A copy never changes what is built.
 */
public final class Gathering {
  private static final int MOST_ENTRIES = 1 << 22;

  /** All cores' copies together stay under a quarter of the entries. */
  private static final int LEAST_SCATTER =
      Math.max(16, 4 * Runtime.getRuntime().availableProcessors());

  private Gathering() {}

  public static boolean pays(int part, int whole) {
    return part <= MOST_ENTRIES && part <= whole / LEAST_SCATTER;
  }
}
