package org.pglsi.benchmarks.yardstick;

import com.github.davidmoten.rtree.Entry;
import com.github.davidmoten.rtree.Leaf;
import com.github.davidmoten.rtree.Node;
import com.github.davidmoten.rtree.NonLeaf;
import com.github.davidmoten.rtree.RTree;
import com.github.davidmoten.rtree.geometry.Geometries;
import com.github.davidmoten.rtree.geometry.Point;
import java.util.ArrayList;
import java.util.List;

/**
 * The R-tree and the R*-tree of the library com.github.davidmoten:rtree, built one point at a time.
 * Its R*-tree has the split of that paper and no forced reinsertion. Queries run on a flat copy of
 * the same nodes, because the library counts no pages.
 */
public final class InsertedRTree implements Updatable {
  private RTree<Long, Point> tree;

  private InsertedRTree(RTree.Builder builder, Points points) {
    tree = builder.create();
    insert(points);
  }

  /** Guttman's tree, with the quadratic split. */
  public static InsertedRTree guttman(Points points, int pageCapacity) {
    return new InsertedRTree(RTree.maxChildren(pageCapacity), points);
  }

  public static InsertedRTree star(Points points, int pageCapacity) {
    RTree.Builder builder = RTree.star().maxChildren(pageCapacity);
    return new InsertedRTree(builder.selector(new LeastOverlapGrowth()), points);
  }

  @Override
  public void insert(Points points) {
    for (int i = 0; i < points.size(); i++) {
      tree = tree.add(points.ids[i], Geometries.point(points.x[i], points.y[i]));
    }
  }

  @Override
  public void delete(Points points) {
    for (int i = 0; i < points.size(); i++) {
      tree = tree.delete(points.ids[i], Geometries.point(points.x[i], points.y[i]));
    }
  }

  @Override
  public Contender contender() {
    Points points = new Points(new double[tree.size()], new double[tree.size()]);
    return new BoxTree(points, copy(tree.root().orElseThrow(), points, new int[1]));
  }

  /** Writes a node's points from position {@code next[0]} on, and moves that past them. */
  private static Subtree copy(Node<Long, Point> node, Points points, int[] next) {
    if (node instanceof NonLeaf<Long, Point> inner) {
      List<Subtree> children = new ArrayList<>();
      inner.children().forEach(child -> children.add(copy(child, points, next)));
      return Subtree.over(children);
    }
    int from = next[0];
    for (Entry<Long, Point> entry : ((Leaf<Long, Point>) node).entries()) {
      points.x[next[0]] = entry.geometry().x();
      points.y[next[0]] = entry.geometry().y();
      points.ids[next[0]++] = entry.value();
    }
    return Subtree.leaf(points, from, next[0]);
  }
}
