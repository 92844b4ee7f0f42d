package org.pglsi.index.shape;

import java.util.function.IntConsumer;

/**
 * Tells whether a valid area covers a point, by the parity of the edges below it. The area's points
 * cut the plane into slabs. A segment tree over those keeps each node's edges in order, so a test
 * takes O(log² n) time however many edges its ray crosses. It takes O(n log n) space at most.
 */
final class PointLocator {
  private final Rings rings;

  /** A vertex at each point. Slab i lies between the points i and i + 1, and is node i + size. */
  private final int[] vertexAt;

  /**
   * Where each node's edges start, and then their number. Node i has the children 2i and 2i + 1.
   */
  private final int[] starts;

  private final int[] edges;

  /** {@code order} is that of {@link EdgeSweep#validateAndOrder}. */
  PointLocator(Rings rings, int[] order, Runnable checkCancelled) {
    this.rings = rings;
    vertexAt = new int[order.length == 0 ? 0 : rings.pointOf(rings.sorted[order.length - 1]) + 1];
    starts = new int[2 * vertexAt.length + 1];
    IntConsumer count = node -> starts[node]++;
    for (int edge = 0; edge < order.length; edge++) {
      checkCancelled.run();
      vertexAt[rings.pointOf(edge)] = edge;
      forEachNode(edge, count);
    }
    for (int node = 1; node < starts.length; node++) {
      starts[node] += starts[node - 1];
    }
    // Each node fills from its end, so the edges go in from the highest.
    edges = new int[starts[starts.length - 1]];
    for (int i = order.length - 1; i >= 0; i--) {
      checkCancelled.run();
      int edge = order[i];
      forEachNode(edge, node -> edges[--starts[node]] = edge);
    }
  }

  private void forEachNode(int edge, IntConsumer action) {
    int low = vertexAt.length + rings.pointOf(rings.leftEnd(edge));
    int high = vertexAt.length + rings.pointOf(rings.rightEnd(edge));
    for (; low < high; low >>= 1, high >>= 1) {
      if (low % 2 == 1) {
        action.accept(low++);
      }
      if (high % 2 == 1) {
        action.accept(--high);
      }
    }
  }

  /** Whether a point in the area's envelope lies in the area or on its boundary. */
  boolean covers(double x, double y) {
    int slab = lastPointUpTo(x, y);
    if (slab < 0) {
      return false;
    }
    if (rings.xs[vertexAt[slab]] == x && rings.ys[vertexAt[slab]] == y) {
      return true;
    }
    int below = 0;
    for (int node = vertexAt.length + slab; node > 0; node >>= 1) {
      int low = starts[node];
      for (int high = starts[node + 1]; low < high; ) {
        int middle = (low + high) >>> 1;
        int side = rings.side(edges[middle], x, y);
        if (side == 0) {
          return true;
        } else if (side > 0) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      below += low - starts[node];
    }
    return below % 2 == 1;
  }

  private int lastPointUpTo(double x, double y) {
    int low = 0;
    for (int high = vertexAt.length; low < high; ) {
      int middle = (low + high) >>> 1;
      int vertex = vertexAt[middle];
      if (rings.xs[vertex] < x || (rings.xs[vertex] == x && rings.ys[vertex] <= y)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low - 1;
  }

  long bytes() {
    return Integer.BYTES * ((long) vertexAt.length + starts.length + edges.length);
  }
}
