package org.pglsi.index.ifx;

import org.pglsi.index.data.Entries;
import org.pglsi.index.store.Words;

/**
 * The hyperplanes of a branch, on consecutive axes: one in a kd-tree, and one on every axis in a
 * quadtree. Each gives one bit of a child's number. A new point on a plane goes to the upper side,
 * but a median leaves equal keys on both.
 */
final class Cut {
  private final int firstAxis;
  private final double[] planes;

  Cut(int firstAxis, double... planes) {
    this.firstAxis = firstAxis;
    this.planes = planes;
  }

  int firstAxis() {
    return firstAxis;
  }

  void addPlanesTo(Words out) {
    out.addReals(planes);
  }

  int children() {
    return 1 << planes.length;
  }

  /** The axis whose turn it is in the children. */
  int nextAxis(int dimensions) {
    return (firstAxis + planes.length) % dimensions;
  }

  int childOf(Entries entries, int entry) {
    int child = 0;
    for (int i = 0; i < planes.length; i++) {
      child |= (entries.axis(firstAxis + i)[entry] >= planes[i] ? 1 : 0) << i;
    }
    return child;
  }
}
