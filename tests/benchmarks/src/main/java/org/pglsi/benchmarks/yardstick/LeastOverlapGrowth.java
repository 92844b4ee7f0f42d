package org.pglsi.benchmarks.yardstick;

import com.github.davidmoten.rtree.Leaf;
import com.github.davidmoten.rtree.Node;
import com.github.davidmoten.rtree.Selector;
import com.github.davidmoten.rtree.geometry.Geometry;
import com.github.davidmoten.rtree.geometry.Rectangle;
import java.util.List;

/**
 * The R*-tree's choice of a subtree: least growth in overlap among leaves, then least growth in
 * area, then least area. The library's own selector is quadratic in the node size at every insert.
 */
final class LeastOverlapGrowth implements Selector {
  @Override
  public <T, S extends Geometry> Node<T, S> select(
      Geometry added, List<? extends Node<T, S>> nodes) {
    Rectangle point = added.mbr();
    // Most points fall into a box that need not grow, and then no overlap is computed.
    int holder = -1;
    for (int i = 0; i < nodes.size(); i++) {
      Rectangle box = box(nodes, i);
      if (box.contains(point.x1(), point.y1())
          && (holder < 0 || box.area() < box(nodes, holder).area())) {
        holder = i;
      }
    }
    return nodes.get(holder >= 0 ? holder : leastGrowing(nodes, point));
  }

  private static int leastGrowing(List<? extends Node<?, ?>> nodes, Rectangle point) {
    boolean leaves = nodes.get(0) instanceof Leaf;
    int best = 0;
    double leastOverlap = Double.POSITIVE_INFINITY;
    double leastGrowth = Double.POSITIVE_INFINITY;
    for (int i = 0; i < nodes.size(); i++) {
      Rectangle box = box(nodes, i);
      Rectangle grown = box.add(point);
      double growth = grown.area() - box.area();
      if (leastOverlap == 0 && growth > leastGrowth) {
        continue;
      }
      double overlap = 0;
      for (int other = 0; leaves && other < nodes.size() && overlap <= leastOverlap; other++) {
        if (other != i) {
          overlap += shared(grown, box(nodes, other)) - shared(box, box(nodes, other));
        }
      }
      boolean smaller =
          growth < leastGrowth || (growth == leastGrowth && box.area() < box(nodes, best).area());
      if (overlap < leastOverlap || (overlap == leastOverlap && smaller)) {
        best = i;
        leastOverlap = overlap;
        leastGrowth = growth;
      }
    }
    return best;
  }

  private static Rectangle box(List<? extends Node<?, ?>> nodes, int node) {
    return nodes.get(node).geometry().mbr();
  }

  private static double shared(Rectangle a, Rectangle b) {
    double width = Math.min(a.x2(), b.x2()) - Math.max(a.x1(), b.x1());
    double height = Math.min(a.y2(), b.y2()) - Math.max(a.y1(), b.y1());
    return width > 0 && height > 0 ? width * height : 0;
  }
}
