package org.pglsi.benchmarks.yardstick;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.pglsi.index.curve.Curve;
import org.pglsi.index.sort.KeySort;

/** Bulk loads of a {@link BoxTree}. */
public final class PackedTrees {
  /** Of the trees that are only timed. A node's boxes fill eight cache lines. */
  public static final int FANOUT = 16;

  private static final int MAX_QUADTREE_DEPTH = 48;

  private PackedTrees() {}

  /** An R-tree packed by Sort-Tile-Recursive at every level. */
  public static Contender sortTile(Points source, int leafCapacity, int fanout) {
    return sortTileTree(source, leafCapacity, fanout);
  }

  static BoxTree sortTileTree(Points source, int leafCapacity, int fanout) {
    int size = source.size();
    int[] order = Points.orderOf(source.x);
    for (int from = 0, slab = slab(size, leafCapacity); from < size; from += slab) {
      KeySort.sortBy(source.y, order, from, Math.min(size, from + slab));
    }
    Points points = source.pick(order);
    List<Subtree> level = leaves(points, leafCapacity);
    while (level.size() > 1) {
      level.sort(Comparator.comparingDouble(node -> node.box().x0() + node.box().x1()));
      for (int from = 0, slab = slab(level.size(), fanout); from < level.size(); from += slab) {
        level
            .subList(from, Math.min(level.size(), from + slab))
            .sort(Comparator.comparingDouble(node -> node.box().y0() + node.box().y1()));
      }
      level = parents(level, fanout);
    }
    return new BoxTree(points, level.get(0));
  }

  private static int slab(int items, int capacity) {
    return capacity * (int) Math.ceil(Math.sqrt((double) items / capacity));
  }

  /** HRR: an R-tree packed along the Hilbert curve through the points' ranks on each axis. */
  public static Contender rankSpaceHilbert(Points source, int leafCapacity) {
    int size = source.size();
    int[] xRanks = ranks(source.x);
    int[] yRanks = ranks(source.y);
    int bits = Integer.SIZE - Integer.numberOfLeadingZeros(size);
    long[] keys = new long[size];
    Arrays.parallelSetAll(keys, i -> Curve.HILBERT.value(new int[] {xRanks[i], yRanks[i]}, bits));
    int[] order = KeySort.identity(size);
    KeySort.sort(keys, order, 0, size);
    Points points = source.pick(order);
    List<Subtree> level = leaves(points, leafCapacity);
    while (level.size() > 1) {
      level = parents(level, FANOUT);
    }
    return new BoxTree(points, level.get(0));
  }

  private static int[] ranks(double[] values) {
    int[] order = Points.orderOf(values);
    int[] ranks = new int[order.length];
    for (int rank = 0; rank < order.length; rank++) {
      ranks[order[rank]] = rank;
    }
    return ranks;
  }

  private static List<Subtree> leaves(Points points, int capacity) {
    List<Subtree> leaves = new ArrayList<>();
    for (int from = 0; from < points.size(); from += capacity) {
      leaves.add(Subtree.leaf(points, from, Math.min(points.size(), from + capacity)));
    }
    return leaves;
  }

  private static List<Subtree> parents(List<Subtree> level, int fanout) {
    List<Subtree> parents = new ArrayList<>();
    for (int from = 0; from < level.size(); from += fanout) {
      parents.add(Subtree.over(level.subList(from, Math.min(level.size(), from + fanout))));
    }
    return parents;
  }

  /** A bulk-loaded KDB-tree with tight boxes: median cuts down to full pages, several to a node. */
  public static Contender kdb(Points source, int leafCapacity) {
    Points points = source.slice(0, source.size());
    List<Subtree> top = new ArrayList<>();
    cut(points, 0, points.size(), leafCapacity, FANOUT, true, top);
    return new BoxTree(points, Subtree.over(top));
  }

  /** Adds at most {@code slots} subtrees that hold a run. */
  private static void cut(
      Points points, int from, int to, int capacity, int slots, boolean onX, List<Subtree> out) {
    int pages = (to - from + capacity - 1) / capacity;
    if (pages == 1) {
      out.add(Subtree.leaf(points, from, to));
    } else if (slots == 1) {
      List<Subtree> children = new ArrayList<>();
      cut(points, from, to, capacity, FANOUT, onX, children);
      out.add(Subtree.over(children));
    } else {
      int middle = from + pages / 2 * capacity;
      points.select(onX ? points.x : points.y, from, to, middle);
      cut(points, from, middle, capacity, slots / 2, !onX, out);
      cut(points, middle, to, capacity, slots / 2, !onX, out);
    }
  }

  /** A point-region quadtree with tight boxes. */
  public static Contender quadtree(Points source, int leafCapacity) {
    Points points = source.slice(0, source.size());
    Box bounds = points.bounds(0, points.size());
    return new BoxTree(points, quarter(points, 0, points.size(), leafCapacity, bounds, 0));
  }

  private static Subtree quarter(
      Points points, int from, int to, int capacity, Box cell, int depth) {
    if (to - from <= capacity || depth == MAX_QUADTREE_DEPTH) {
      return Subtree.leaf(points, from, to);
    }
    double[] xs = {cell.x0(), (cell.x0() + cell.x1()) / 2, cell.x1()};
    double[] ys = {cell.y0(), (cell.y0() + cell.y1()) / 2, cell.y1()};
    int right = points.partition(points.x, from, to, xs[1]);
    int upperLeft = points.partition(points.y, from, right, ys[1]);
    int upperRight = points.partition(points.y, right, to, ys[1]);
    int[] starts = {from, upperLeft, right, upperRight, to};
    List<Subtree> children = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      if (starts[i] < starts[i + 1]) {
        Box part = new Box(xs[i / 2], ys[i % 2], xs[i / 2 + 1], ys[i % 2 + 1]);
        children.add(quarter(points, starts[i], starts[i + 1], capacity, part, depth + 1));
      }
    }
    return children.size() == 1 ? children.get(0) : Subtree.over(children);
  }
}
