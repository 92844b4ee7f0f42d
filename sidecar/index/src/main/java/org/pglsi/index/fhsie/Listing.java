package org.pglsi.index.fhsie;

/**
 * One cluster's place in one cell's list, packed in a word. Listings order by cell, then by
 * cluster.
 *
 * <pre>
 * bit 63..37 | 36..6      | 5..0
 *     cell   | cluster id | for each axis, whether the cell is in the cluster's first column
 * </pre>
 */
final class Listing {
  private static final int ID_SHIFT = 6;
  private static final int CELL_SHIFT = 37;

  private Listing() {}

  static long of(int cell, int clusterId, int firstAxes) {
    return ((long) cell << CELL_SHIFT) | ((long) clusterId << ID_SHIFT) | firstAxes;
  }

  static int cell(long listing) {
    return (int) (listing >>> CELL_SHIFT);
  }

  static int clusterId(long listing) {
    return (int) (listing >>> ID_SHIFT) & Integer.MAX_VALUE;
  }

  /** Whether the cluster starts in this cell on each axis that has a bit in {@code axes}. */
  static boolean startsOn(long listing, int axes) {
    return ((int) listing & axes) == axes;
  }
}
