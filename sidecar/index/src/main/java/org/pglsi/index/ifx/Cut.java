package org.pglsi.index.ifx;

import org.pglsi.index.data.Entries;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;

/**
 * The hyperplanes of a branch, on consecutive axes: one in a kd-tree, and one on every axis in a
 * quadtree. Each gives one bit of a child's number. A point on a plane goes to the upper side.
 */
final class Cut {
  private final int firstAxis;
  private final double[] planes;

  Cut(int firstAxis, double... planes) {
    this.firstAxis = firstAxis;
    this.planes = planes;
  }

  static Cut read(ModelInput in) {
    return new Cut(in.readInt(), in.readDoubles());
  }

  void write(ModelOutput out) {
    out.writeInt(firstAxis);
    out.writeDoubles(planes);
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
