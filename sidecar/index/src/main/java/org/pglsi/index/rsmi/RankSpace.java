package org.pglsi.index.rsmi;

import org.pglsi.index.curve.Curve;
import org.pglsi.index.data.Entries;
import org.pglsi.index.sort.KeySort;

/** The order of a leaf's points (§3.1): along a curve through the grid of their ranks. */
final class RankSpace {
  /** The positions of the points, in curve order. */
  final int[] order;

  /** Their curve values, ascending. */
  final long[] values;

  RankSpace(Entries points, Curve curve) {
    int size = points.size();
    int dimensions = points.dimensions();
    int[][] ranks = ranks(points);
    int bits = Math.min(Curve.maxBits(dimensions), Grid.bitsFor(size));
    // Ranks are stretched over the curve's whole grid, so that its halves are the medians.
    double stretch = (double) (1 << bits) / size;
    values = new long[size];
    int[] cell = new int[dimensions];
    for (int i = 0; i < size; i++) {
      for (int axis = 0; axis < dimensions; axis++) {
        cell[axis] = (int) (ranks[axis][i] * stretch);
      }
      values[i] = curve.value(cell, bits);
    }
    order = KeySort.identity(size);
    KeySort.sort(values, order, 0, size);
  }

  /** Each point's rank on each axis. The following axes break ties, and then the position. */
  static int[][] ranks(Entries points) {
    int size = points.size();
    int dimensions = points.dimensions();
    int[][] ranks = new int[dimensions][size];
    int[] order = KeySort.identity(size);
    // Stable sorts through the axes, backwards: the first round only prepares the ties.
    for (int pass = 2 * dimensions - 2; pass >= 0; pass--) {
      KeySort.sortBy(points.axis(pass % dimensions), order, 0, size);
      if (pass < dimensions) {
        for (int rank = 0; rank < size; rank++) {
          ranks[pass][order[rank]] = rank;
        }
      }
    }
    return ranks;
  }
}
