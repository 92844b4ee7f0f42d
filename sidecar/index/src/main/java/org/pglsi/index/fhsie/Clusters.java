package org.pglsi.index.fhsie;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.store.PageList;

/**
 * A bottom-level model: its clusters, each a circle with a run of blocks. Immutable.
 *
 * <p>A cluster's blocks ascend on the first axis, and none is empty. A block's split point is the
 * least first coordinate on it, which is the first value of its box.
 */
final class Clusters {
  final Centres centres;

  /** As {@link Centres#squaredDistance} measures them. */
  final double[] squaredRadii;

  /** Cluster c has the blocks {@code starts[c]..starts[c + 1])}. */
  final int[] starts;

  final PageList blocks;

  /** A box around each cluster's blocks, and one around all. */
  final double[] boxes;

  final double[] bounds;

  /** The first cluster that has a block, or -1. */
  final int firstOccupied;

  private final int dimensions;

  Clusters(Centres centres, double[] squaredRadii, int[] starts, PageList blocks) {
    this.centres = centres;
    this.squaredRadii = squaredRadii;
    this.starts = starts;
    this.blocks = blocks;
    this.dimensions = centres.dimensions();
    this.boxes = Boxes.empty(dimensions, squaredRadii.length);
    for (int cluster = 0; cluster < squaredRadii.length; cluster++) {
      double[] own =
          Arrays.copyOfRange(
              blocks.boxes(),
              2 * dimensions * starts[cluster],
              2 * dimensions * starts[cluster + 1]);
      Boxes.includeAll(boxes, cluster, own, dimensions);
    }
    this.bounds = Boxes.empty(dimensions, 1);
    Boxes.includeAll(bounds, 0, boxes, dimensions);
    this.firstOccupied =
        IntStream.range(0, squaredRadii.length)
            .filter(cluster -> starts[cluster + 1] > 0)
            .findFirst()
            .orElse(-1);
  }

  int count() {
    return squaredRadii.length;
  }

  int blockCount(int cluster) {
    return starts[cluster + 1] - starts[cluster];
  }

  double radius(int cluster) {
    return centres.length(squaredRadii[cluster]);
  }

  /** The cluster's first block that reaches {@code x}. Equal values can straddle blocks. */
  int firstBlock(int cluster, double x) {
    return firstAbove(cluster, dimensions, Math.nextDown(x));
  }

  /** The end of the cluster's blocks whose split point is at most {@code x}. */
  int endBlock(int cluster, double x) {
    return firstAbove(cluster, 0, x);
  }

  private int firstAbove(int cluster, int side, double x) {
    double[] blockBoxes = blocks.boxes();
    int low = starts[cluster];
    for (int high = starts[cluster + 1]; low < high; ) {
      int middle = (low + high) >>> 1;
      if (blockBoxes[2 * dimensions * middle + side] > x) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
