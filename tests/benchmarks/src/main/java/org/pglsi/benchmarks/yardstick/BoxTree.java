package org.pglsi.benchmarks.yardstick;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.pglsi.index.query.MinHeap;

/**
 * Any tree of bounding boxes, in flat arrays with siblings side by side. The R-trees, the KDB-like
 * tree and the quadtree differ only in how they are built, and share these queries.
 */
final class BoxTree implements Contender {
  final Points points;
  final double[] boxes;

  /** Two for each node: its range of children, or of points with the start complemented. */
  final int[] ranges;

  private final MinHeap frontier = new MinHeap();
  private final Neighbours neighbours;
  private int pagesRead;
  private int nodesRead;

  BoxTree(Points points, Subtree root) {
    this.points = points;
    this.neighbours = new Neighbours(points);
    List<Subtree> nodes = new ArrayList<>(List.of(root));
    for (int node = 0; node < nodes.size(); node++) {
      nodes.addAll(nodes.get(node).children());
    }
    boxes = new double[4 * nodes.size()];
    ranges = new int[2 * nodes.size()];
    for (int node = 0, next = 1; node < nodes.size(); node++) {
      Subtree subtree = nodes.get(node);
      boxes[4 * node] = subtree.box().x0();
      boxes[4 * node + 1] = subtree.box().y0();
      boxes[4 * node + 2] = subtree.box().x1();
      boxes[4 * node + 3] = subtree.box().y1();
      boolean leaf = subtree.children().isEmpty();
      ranges[2 * node] = leaf ? ~subtree.from() : next;
      next += subtree.children().size();
      ranges[2 * node + 1] = leaf ? subtree.to() : next;
    }
  }

  @Override
  public void window(Box box, Hits out) {
    pagesRead = 0;
    nodesRead = 0;
    search(0, box, out);
  }

  private void search(int node, Box box, Hits out) {
    int first = ranges[2 * node];
    int end = ranges[2 * node + 1];
    if (first < 0) {
      pagesRead++;
      points.filter(~first, end, box, out);
      return;
    }
    nodesRead++;
    for (int child = first, at = 4 * first; child < end; child++, at += 4) {
      if (boxes[at] <= box.x1()
          && boxes[at + 2] >= box.x0()
          && boxes[at + 1] <= box.y1()
          && boxes[at + 3] >= box.y0()) {
        if (box.holds(boxes[at], boxes[at + 1]) && box.holds(boxes[at + 2], boxes[at + 3])) {
          copyAll(child, out);
        } else {
          search(child, box, out);
        }
      }
    }
  }

  private void copyAll(int node, Hits out) {
    int first = ranges[2 * node];
    int end = ranges[2 * node + 1];
    if (first < 0) {
      pagesRead++;
      points.copy(~first, end, out);
      return;
    }
    nodesRead++;
    for (int child = first; child < end; child++) {
      copyAll(child, out);
    }
  }

  @Override
  public boolean hasNearest() {
    return true;
  }

  /** Best first, which reads the fewest pages that the boxes allow. */
  @Override
  public void nearest(double x, double y, int k, Hits out) {
    pagesRead = 0;
    nodesRead = 0;
    neighbours.start(x, y, k);
    frontier.clear();
    frontier.push(0, 0);
    while (frontier.size() > 0 && frontier.leastKey() < neighbours.bound) {
      int node = (int) frontier.pop();
      int first = ranges[2 * node];
      int end = ranges[2 * node + 1];
      if (first < 0) {
        pagesRead++;
        neighbours.offer(~first, end);
        continue;
      }
      nodesRead++;
      for (int child = first, at = 4 * first; child < end; child++, at += 4) {
        double dx = gap(x, boxes[at], boxes[at + 2]);
        double dy = gap(y, boxes[at + 1], boxes[at + 3]);
        if (dx * dx + dy * dy < neighbours.bound) {
          frontier.push(dx * dx + dy * dy, child);
        }
      }
    }
    neighbours.drain(out);
  }

  private static double gap(double value, double low, double high) {
    return value < low ? low - value : value > high ? value - high : 0;
  }

  @Override
  public long pagesRead() {
    return pagesRead;
  }

  @Override
  public long nodesRead() {
    return Math.max(0, nodesRead - 1);
  }

  @Override
  public long pages() {
    return ranges.length / 2;
  }

  @Override
  public long innerNodes() {
    return IntStream.range(0, ranges.length / 2).filter(node -> ranges[2 * node] >= 0).count();
  }

  @Override
  public long innerBytes() {
    return (long) Double.BYTES * boxes.length + (long) Integer.BYTES * ranges.length;
  }
}
