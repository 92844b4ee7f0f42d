package org.pglsi.index.sprig;

/** A word as a set of the numbers 0 to 63. */
final class Bits {
  private Bits() {}

  static boolean has(long set, int bit) {
    return ((set >>> bit) & 1) != 0;
  }

  static long below(int bit) {
    return (1L << bit) - 1;
  }

  /** Includes {@code bit}. */
  static long upTo(int bit) {
    return (2L << bit) - 1;
  }

  static int countBelow(long set, int bit) {
    return Long.bitCount(set & below(bit));
  }

  /** Of a set that is not empty. */
  static int least(long set) {
    return Long.numberOfTrailingZeros(set);
  }

  /** Of a set that is not empty. */
  static int greatest(long set) {
    return Long.SIZE - 1 - Long.numberOfLeadingZeros(set);
  }
}
