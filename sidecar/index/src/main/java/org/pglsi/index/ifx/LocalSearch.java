package org.pglsi.index.ifx;

import java.util.List;
import org.pglsi.index.pack.SortedKeys;

/** The ways from a predicted record to the true one (§4.2.2). */
enum LocalSearch {
  BINARY,
  LINEAR,
  EXPONENTIAL;

  /** By the numbers that files have for them. */
  static final List<LocalSearch> STORED = List.of(BINARY, LINEAR, EXPONENTIAL);

  /** How far from the prediction it may look. Only the binary search needs Δ. */
  int reach(int error, int records) {
    return this == BINARY ? error : records;
  }

  /** The record to look at next, while those of {@code low..high)} are unsettled. */
  int nextProbe(int guess, int low, int high) {
    if (low <= guess && guess < high) {
      return guess;
    }
    boolean upwards = guess < low;
    int middle = (low + high) >>> 1;
    return switch (this) {
      case BINARY -> middle;
      case LINEAR -> upwards ? low : high - 1;
      // The distance from the guess doubles, until halving what is left is the shorter step.
      case EXPONENTIAL ->
          upwards ? Math.min(middle, 2 * low - guess - 1) : Math.max(middle, 2 * high - guess - 1);
    };
  }

  /**
   * The first of a page's keys that is above their bound, or else their number. {@code guess}
   * counts from the page's first record, and may lie on another page.
   */
  int firstAbove(SortedKeys keys, int guess, int reach) {
    int low = Math.max(0, Math.min(keys.size(), guess - reach));
    // Δ covers stored keys. A bound between two of them may belong one place further.
    int high = Math.max(0, Math.min(keys.size(), guess + reach + 1));
    if (this == BINARY) {
      return keys.bisect(low, high);
    }
    while (low < high) {
      int probe = nextProbe(guess, low, high);
      if (keys.isAbove(probe)) {
        high = probe;
      } else {
        low = probe + 1;
      }
    }
    return low;
  }
}
