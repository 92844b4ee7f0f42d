package org.pglsi.index.fhsie;

import java.util.Arrays;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.Words;

/**
 * A bottom-level model as it is stored. In every {@link Storage} mode its words begin with this
 * head:
 *
 * <ul>
 *   <li>a box around all its blocks;
 *   <li>its {@link Centres};
 *   <li>each cluster's squared radius;
 *   <li>ints for the number of blocks before each cluster, and of all.
 * </ul>
 */
abstract sealed class Leaf extends Block permits CompactLeaf, SlottedLeaf {
  final Centres centres;
  private final int radiiAt;
  private final int startsAt;

  Leaf(Block content, int dimensions) {
    super(content);
    this.centres = new Centres(words, 2 * dimensions, dimensions);
    this.radiiAt = centres.end();
    this.startsAt = radiiAt + centres.count();
  }

  static Words head(Clusters clusters) {
    double[] bounds = Boxes.empty(clusters.centres.dimensions(), 1);
    clusters.blocks.includeIn(bounds, 0);
    Words words = new Words(bounds.length).addReals(bounds);
    return clusters.centres.addTo(words).addReals(clusters.squaredRadii).addInts(clusters.starts);
  }

  /** The first word after the head. */
  final int headEnd() {
    return startsAt + Words.forHalves(centres.count() + 1);
  }

  final int start(int cluster) {
    return Words.intAt(words, startsAt, cluster);
  }

  final int blockCount(int cluster) {
    return start(cluster + 1) - start(cluster);
  }

  final int blockCount() {
    return start(centres.count());
  }

  final double radius(int cluster) {
    return centres.length(real(radiiAt + cluster));
  }

  /** Whether the box around all its blocks meets the window. */
  final boolean meets(Window window) {
    return window.relate(words, 0) != Relation.OUTSIDE;
  }

  final boolean circleMeets(int cluster, Window window) {
    return centres.squaredGap(cluster, window) <= real(radiiAt + cluster);
  }

  /** Offers a cluster's blocks that can hold an entry of the window, and reports what it reads. */
  abstract void offer(int cluster, Window window, PageSink sink);

  /** All blocks of a cluster. It reports what it reads, and offers nothing. */
  abstract PageList blocksOf(int cluster, PageSink sink);

  /** The blocks of every cluster in turn. */
  abstract PageList blocks();

  final Clusters decode() {
    int[] starts = new int[centres.count() + 1];
    Arrays.setAll(starts, this::start);
    double[] squaredRadii = new double[centres.count()];
    Arrays.setAll(squaredRadii, cluster -> real(radiiAt + cluster));
    return new Clusters(centres, squaredRadii, starts, blocks());
  }
}
