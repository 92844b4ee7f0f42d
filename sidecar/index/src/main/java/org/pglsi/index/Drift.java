package org.pglsi.index;

/**
 * How far an index has moved since its training, and so when to train it again.
 *
 * @param entries those that it holds, the odd ones included
 * @param trained those that it held when it was trained
 * @param changes the inserts and deletes since then
 */
record Drift(long entries, long trained, long changes) {
  /** Fewer changes than this never pay for a new file and new models on their own. */
  private static final int LEAST_LARGE_CHANGE = 1024;

  /** Up to this size training takes a fraction of a second. */
  private static final int SMALL_INDEX = 250_000;

  private static final int IGNORED_WASTE_BYTES = 16 << 10;

  Drift after(long moreChanges, long entriesGained) {
    return new Drift(entries + entriesGained, trained, changes + moreChanges);
  }

  /**
   * Whether a batch should be applied by training. Either cause takes changes in proportion to the
   * index, so the work stays linear. The second keeps a load from piling up under outgrown models
   * when nobody relearns them.
   */
  boolean retrainsFor(long batch) {
    return batch >= Math.max(LEAST_LARGE_CHANGE, entries / 4)
        || (batch > 0 && entries > 4 * (trained + LEAST_LARGE_CHANGE));
  }

  /**
   * Whether training in the background would pay. A large index under writes waits for more: it
   * would soon drift again, and it is reusing the free space in its file.
   */
  boolean wantsRelearning(long fileBytes, long liveBytes, boolean quiet) {
    boolean eager = quiet || entries <= SMALL_INDEX;
    boolean resized = Math.abs(entries - trained) > trained / (eager ? 20 : 4);
    boolean wasteful = fileBytes > liveBytes + liveBytes / 4 + IGNORED_WASTE_BYTES;
    return resized || changes > trained / 2 || (wasteful && changes > (eager ? 0 : trained / 8));
  }
}
