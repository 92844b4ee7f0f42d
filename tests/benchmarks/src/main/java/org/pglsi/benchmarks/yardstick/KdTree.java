package org.pglsi.benchmarks.yardstick;

/**
 * A classic kd-tree for main memory: median cuts on the wider side of each cell, small leaves, and
 * no pointers or boxes. Node n has the children 2n and 2n + 1, which halve its run of points.
 */
public final class KdTree implements Contender {
  // The sides of a window that a cell is known to lie within.
  private static final int LEFT = 1;
  private static final int RIGHT = 2;
  private static final int BOTTOM = 4;
  private static final int TOP = 8;
  private static final int ALL_SIDES = 15;

  private final Points points;
  private final double[] cuts;
  private final boolean[] cutsX;
  private final Neighbours neighbours;

  public KdTree(Points source, int leafCapacity) {
    points = source.slice(0, source.size());
    int leaves = 1;
    while ((long) leaves * leafCapacity < points.size()) {
      leaves *= 2;
    }
    cuts = new double[leaves];
    cutsX = new boolean[leaves];
    neighbours = new Neighbours(points);
    build(1, 0, points.size(), points.bounds(0, points.size()));
  }

  private void build(int node, int from, int to, Box cell) {
    if (node >= cuts.length) {
      return;
    }
    boolean onX = cell.x1() - cell.x0() >= cell.y1() - cell.y0();
    double[] keys = onX ? points.x : points.y;
    int middle = (from + to) >>> 1;
    points.select(keys, from, to, middle);
    double cut = keys[middle];
    cuts[node] = cut;
    cutsX[node] = onX;
    Box lower = new Box(cell.x0(), cell.y0(), onX ? cut : cell.x1(), onX ? cell.y1() : cut);
    Box upper = new Box(onX ? cut : cell.x0(), onX ? cell.y0() : cut, cell.x1(), cell.y1());
    build(2 * node, from, middle, lower);
    build(2 * node + 1, middle, to, upper);
  }

  @Override
  public void window(Box box, Hits out) {
    search(1, 0, points.size(), 0, box, out);
  }

  private void search(int node, int from, int to, int within, Box box, Hits out) {
    if (within == ALL_SIDES) {
      points.copy(from, to, out);
    } else if (node >= cuts.length) {
      points.filter(from, to, box, out);
    } else {
      boolean onX = cutsX[node];
      boolean lower = (onX ? box.x0() : box.y0()) <= cuts[node];
      boolean upper = (onX ? box.x1() : box.y1()) >= cuts[node];
      int middle = (from + to) >>> 1;
      if (lower) {
        search(2 * node, from, middle, upper ? within | (onX ? RIGHT : TOP) : within, box, out);
      }
      if (upper) {
        search(2 * node + 1, middle, to, lower ? within | (onX ? LEFT : BOTTOM) : within, box, out);
      }
    }
  }

  @Override
  public boolean hasNearest() {
    return true;
  }

  @Override
  public void nearest(double x, double y, int k, Hits out) {
    neighbours.start(x, y, k);
    descend(1, 0, points.size(), 0, 0);
    neighbours.drain(out);
  }

  /** Depth first, near side first. The gaps are those between the origin and the node's cell. */
  private void descend(int node, int from, int to, double gapX, double gapY) {
    if (node >= cuts.length) {
      neighbours.offer(from, to);
      return;
    }
    boolean onX = cutsX[node];
    double gap = (onX ? neighbours.x : neighbours.y) - cuts[node];
    int middle = (from + to) >>> 1;
    boolean below = gap < 0;
    descend(2 * node + (below ? 0 : 1), below ? from : middle, below ? middle : to, gapX, gapY);
    double farX = onX ? gap : gapX;
    double farY = onX ? gapY : gap;
    if (farX * farX + farY * farY < neighbours.bound) {
      descend(2 * node + (below ? 1 : 0), below ? middle : from, below ? to : middle, farX, farY);
    }
  }

  @Override
  public long innerNodes() {
    return cuts.length - 1L;
  }

  @Override
  public long innerBytes() {
    return (Double.BYTES + 1L) * cuts.length;
  }
}
