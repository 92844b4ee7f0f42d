package org.pglsi.index.shape;

import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.index.strtree.AbstractNode;
import org.locationtech.jts.index.strtree.Boundable;
import org.locationtech.jts.index.strtree.ItemBoundable;
import org.locationtech.jts.index.strtree.STRtree;

/** The edges of all rings of an area, in an R-tree. One thread uses it. */
final class Outline {
  private static final int RUN_EDGES = 8;
  private static final int BYTES_PER_RUN = 112;

  /**
   * The boxes of long edges overlap, as in a star, so a search could look at most of them. Past
   * this many nodes and edges it is cheaper to test a page's entries.
   */
  private static final int MAX_STEPS = 2048;

  /** The edges {@code from..to)} of one ring. */
  private record Run(int from, int to) {}

  private final Rings rings;
  private final STRtree runs = new STRtree();
  private int runCount;
  private int stepsLeft;

  Outline(Rings rings) {
    this.rings = rings;
    for (int ring = 0; ring < rings.count(); ring++) {
      int end = rings.start(ring + 1);
      for (int from = rings.start(ring); from < end; from += RUN_EDGES) {
        add(new Run(from, Math.min(from + RUN_EDGES, end)));
      }
    }
  }

  private void add(Run run) {
    Envelope bounds = new Envelope();
    for (int vertex = run.from; vertex < run.to; vertex++) {
      bounds.expandToInclude(rings.xs[vertex], rings.ys[vertex]);
    }
    int last = rings.next(run.to - 1);
    bounds.expandToInclude(rings.xs[last], rings.ys[last]);
    runs.insert(bounds, run);
    runCount++;
  }

  /** Is false only if no edge has a point in the closed box. */
  boolean mayTouch(Envelope box) {
    stepsLeft = MAX_STEPS;
    return runCount > 0 && mayTouch(runs.getRoot(), box);
  }

  /** The tree's own query cannot stop at the first hit. */
  private boolean mayTouch(Boundable node, Envelope box) {
    if (--stepsLeft < 0) {
      return true;
    }
    if (!box.intersects((Envelope) node.getBounds())) {
      return false;
    }
    if (node instanceof ItemBoundable leaf) {
      Run run = (Run) leaf.getItem();
      for (int edge = run.from; edge < run.to; edge++, stepsLeft--) {
        if (touches(edge, box)) {
          return true;
        }
      }
      return false;
    }
    for (Object child : ((AbstractNode) node).getChildBoundables()) {
      if (mayTouch((Boundable) child, box)) {
        return true;
      }
    }
    return false;
  }

  /** An edge misses a box that its own box meets only if all corners lie on one side of it. */
  private boolean touches(int edge, Envelope box) {
    int left = rings.leftEnd(edge);
    int right = rings.rightEnd(edge);
    double leftY = rings.ys[left];
    double rightY = rings.ys[right];
    if (rings.xs[left] > box.getMaxX()
        || rings.xs[right] < box.getMinX()
        || Math.min(leftY, rightY) > box.getMaxY()
        || Math.max(leftY, rightY) < box.getMinY()) {
      return false;
    }
    // The two corners that lie farthest to either side.
    boolean rising = leftY < rightY;
    int one = rings.side(edge, box.getMinX(), rising ? box.getMaxY() : box.getMinY());
    int other = rings.side(edge, box.getMaxX(), rising ? box.getMinY() : box.getMaxY());
    return one * other <= 0;
  }

  long bytes() {
    return (long) BYTES_PER_RUN * runCount;
  }
}
