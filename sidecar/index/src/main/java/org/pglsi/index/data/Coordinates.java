package org.pglsi.index.data;

/**
 * The order of coordinates and distances, which is SQL's: −∞, the finite values (−0.0 equal to
 * 0.0), +∞, NaN, NULL. NULL is one NaN bit pattern, so it needs no column of its own.
 */
public final class Coordinates {
  public static final long NULL_BITS = 0x7fff_ffff_ffff_ffffL;
  public static final double NULL = Double.longBitsToDouble(NULL_BITS);

  private Coordinates() {}

  public static boolean isNull(double value) {
    return Double.doubleToRawLongBits(value) == NULL_BITS;
  }

  /** A long whose signed order is the order of the values. */
  public static long rank(double value) {
    if (isNull(value)) {
      return NULL_BITS;
    }
    long bits = Double.doubleToLongBits(value + 0.0);
    return bits ^ ((bits >> 63) & Long.MAX_VALUE);
  }
}
