package org.pglsi.benchmarks.yardstick;

import org.pglsi.index.query.MinHeap;

/** The k nearest of the points that a search has seen so far. */
final class Neighbours {
  private final Points points;

  /** Keys are negated, which puts the farthest on top. */
  private final MinHeap heap = new MinHeap();

  private int wanted;
  double x;
  double y;

  /** The squared distance that a point must beat. */
  double bound;

  Neighbours(Points points) {
    this.points = points;
  }

  void start(double fromX, double fromY, int k) {
    x = fromX;
    y = fromY;
    wanted = k;
    bound = Double.POSITIVE_INFINITY;
    heap.clear();
  }

  void offer(int from, int to) {
    for (int i = from; i < to; i++) {
      double distance = points.squaredDistance(i, x, y);
      if (distance < bound) {
        if (heap.size() < wanted) {
          heap.push(-distance, i);
        } else {
          heap.replaceLeast(-distance, i);
        }
        if (heap.size() == wanted) {
          bound = -heap.leastKey();
        }
      }
    }
  }

  /** Delivers them nearest first. */
  void drain(Hits out) {
    int count = heap.size();
    out.reserve(count);
    for (int i = count - 1; i >= 0; i--) {
      out.ids[i] = heap.pop();
    }
    points.fetch(count, out);
  }
}
