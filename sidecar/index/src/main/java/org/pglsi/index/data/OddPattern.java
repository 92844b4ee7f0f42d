package org.pglsi.index.data;

/**
 * Says of each coordinate of an entry whether it is finite (0), −∞ (1), +∞ (2), NaN (3) or NULL
 * (4), in three bits for each axis from the lowest. A finite entry has the pattern 0.
 */
public final class OddPattern {
  private static final int BITS = 3;
  private static final int FINITE = 0;
  private static final int NULL = 4;
  private static final int NULL_ON_EACH_AXIS = 0b100_100_100_100_100_100;

  // The ranks that each code stands for.
  private static final long[] LEAST = ranks(-Double.MAX_VALUE);
  private static final long[] GREATEST = ranks(Double.MAX_VALUE);

  private OddPattern() {}

  private static long[] ranks(double finite) {
    return new long[] {
      Coordinates.rank(finite),
      Coordinates.rank(Double.NEGATIVE_INFINITY),
      Coordinates.rank(Double.POSITIVE_INFINITY),
      Coordinates.rank(Double.NaN),
      Coordinates.rank(Coordinates.NULL)
    };
  }

  public static int of(Entries entries, int entry) {
    int pattern = 0;
    for (int axis = 0; axis < entries.dimensions(); axis++) {
      pattern |= code(entries.axis(axis)[entry]) << (BITS * axis);
    }
    return pattern;
  }

  private static int code(double value) {
    if (Double.isNaN(value)) {
      return Coordinates.isNull(value) ? NULL : 3;
    }
    return Double.isFinite(value) ? FINITE : value < 0 ? 1 : 2;
  }

  public static boolean hasNull(int pattern) {
    return (pattern & NULL_ON_EACH_AXIS) != 0;
  }

  /** Where the entries of a pattern lie with respect to any window. */
  public static Relation relate(int pattern, Window window) {
    boolean inside = true;
    for (int axis = 0; axis < window.dimensions(); axis++) {
      int code = (pattern >> (BITS * axis)) & ((1 << BITS) - 1);
      long low = Coordinates.rank(window.low(axis));
      long high = Coordinates.rank(window.high(axis));
      if (Math.max(low, LEAST[code]) > Math.min(high, GREATEST[code])) {
        return Relation.OUTSIDE;
      }
      inside &= low <= LEAST[code] && high >= GREATEST[code];
    }
    return inside ? Relation.INSIDE : Relation.CROSSING;
  }
}
