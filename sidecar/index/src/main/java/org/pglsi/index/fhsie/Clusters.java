package org.pglsi.index.fhsie;

import org.pglsi.index.data.Boxes;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageMover;
import org.pglsi.index.store.PageOrder;

/**
 * A bottom-level model as builds and updates handle it: its clusters, each a circle with a run of
 * blocks. Immutable. Queries search the {@link Leaf} that stores it.
 *
 * <p>A cluster's blocks ascend on the first axis, and none is empty.
 */
final class Clusters {
  /** Split points order the blocks, and nothing depends on the order within one. */
  static final PageOrder PAGE_ORDER = PageOrder.LONGEST_AXIS;

  final Centres centres;

  /** As {@link Centres#squaredDistance} measures them. */
  final double[] squaredRadii;

  /** Cluster c has the blocks {@code starts[c]..starts[c + 1])}. */
  final int[] starts;

  final PageList blocks;

  Clusters(Centres centres, double[] squaredRadii, int[] starts, PageList blocks) {
    this.centres = centres;
    this.squaredRadii = squaredRadii;
    this.starts = starts;
    this.blocks = blocks;
  }

  int count() {
    return squaredRadii.length;
  }

  int blockCount(int cluster) {
    return starts[cluster + 1] - starts[cluster];
  }

  PageList blocksOf(int cluster) {
    return blocks.slice(starts[cluster], starts[cluster + 1]);
  }

  double radius(int cluster) {
    return centres.length(squaredRadii[cluster]);
  }

  /** The box around a cluster's blocks. */
  double[] box(int cluster) {
    double[] box = Boxes.empty(centres.dimensions(), 1);
    blocksOf(cluster).includeIn(box, 0);
    return box;
  }

  /** The same clusters over copies of their blocks. */
  Clusters moved(PageMover pages) {
    return new Clusters(centres, squaredRadii, starts, pages.move(blocks, PAGE_ORDER));
  }
}
