package org.pglsi.index.ifx;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.PageWriter;

/**
 * Sort-Tile-Recursive packing (§5.2): it sorts points on one axis, cuts them into slabs, and tiles
 * each slab on the other axes. It builds the R-tree, and splits the nodes that updates overfill.
 */
final class StrPacking {
  private final Entries points;
  private final int[] order;
  private final Runnable checkCancelled;

  /** Tile {@code i} is {@code order[starts[i]..starts[i + 1])}. */
  private final int[] starts;

  /** Makes the fewest tiles of at most {@code unitsPerTile} units, evenly, in whole units. */
  private StrPacking(Entries points, int unit, int unitsPerTile, Runnable checkCancelled) {
    this.points = points;
    this.order = KeySort.identity(points.size());
    this.checkCancelled = checkCancelled;
    long units = ((long) points.size() + unit - 1) / unit;
    int tiles = (int) ((units + unitsPerTile - 1) / unitsPerTile);
    this.starts = new int[tiles + 1];
    for (int tile = 1; tile <= tiles; tile++) {
      starts[tile] = (int) Math.min(points.size(), units * tile / tiles * unit);
    }
    tile(0, tiles, widestAxis(points), points.dimensions());
  }

  static List<Node> leaves(Entries entries, IfxSettings settings, PageWriter pages) {
    StrPacking packing =
        new StrPacking(
            entries, settings.pageCapacity(), settings.leafPages(), pages::checkCancelled);
    int[] starts = packing.starts;
    return IntStream.range(0, starts.length - 1)
        .parallel()
        .<Node>mapToObj(
            tile ->
                StorageOrder.leaf(
                    entries, packing.order, starts[tile], starts[tile + 1], settings, pages))
        .toList();
  }

  /** Packs the nodes of one level into the fewest branches, by the centres of their boxes. */
  static List<Node> parents(List<Node> nodes, IfxSettings settings) {
    int dimensions = settings.dimensions();
    if (nodes.size() <= settings.fanout()) {
      return nodes.isEmpty() ? List.of() : List.of(new Branch(nodes, null, dimensions));
    }
    double[] boxes = Node.boundsOf(nodes, dimensions);
    Entries centres = new Entries(new EntryLayout(dimensions, 0), nodes.size());
    centres.resize(nodes.size());
    for (int node = 0; node < nodes.size(); node++) {
      for (int axis = 0, at = 2 * dimensions * node; axis < dimensions; axis++, at++) {
        centres.axis(axis)[node] = boxes[at] / 2 + boxes[at + dimensions] / 2;
      }
    }
    StrPacking packing = new StrPacking(centres, 1, settings.fanout(), () -> {});
    List<Node> parents = new ArrayList<>();
    for (int tile = 0; tile + 1 < packing.starts.length; tile++) {
      IntStream members =
          Arrays.stream(packing.order, packing.starts[tile], packing.starts[tile + 1]);
      parents.add(new Branch(members.mapToObj(nodes::get).toList(), null, dimensions));
    }
    return parents;
  }

  /** The tree over the nodes of one level, with no needless level at its top. */
  static Node root(List<Node> nodes, IfxSettings settings) {
    List<Node> level = nodes;
    while (level.size() > 1) {
      level = parents(level, settings);
    }
    Node root = level.isEmpty() ? Leaf.empty(settings.dimensions()) : level.get(0);
    while (!(root instanceof Leaf) && Branch.of(root).children().size() == 1) {
      root = Branch.of(root).children().get(0);
    }
    return root;
  }

  /** A split in two uses only the first axis, and a fixed one would make slivers. */
  private static int widestAxis(Entries points) {
    int dimensions = points.dimensions();
    double[] box = Boxes.empty(dimensions, 1);
    Boxes.include(box, 0, points, 0, points.size());
    int widest = 0;
    for (int axis = 1; axis < dimensions; axis++) {
      if (box[dimensions + axis] - box[axis] > box[dimensions + widest] - box[widest]) {
        widest = axis;
      }
    }
    return widest;
  }

  private void tile(int firstTile, int endTile, int axis, int axesLeft) {
    long tiles = (long) endTile - firstTile;
    if (tiles <= 1) {
      return;
    }
    checkCancelled.run();
    KeySort.sortBy(points.axis(axis), order, starts[firstTile], starts[endTile]);
    if (axesLeft > 1) {
      int slabs = (int) Math.ceil(StrictMath.pow((double) tiles, 1.0 / axesLeft));
      IntStream.range(0, slabs)
          .parallel()
          .forEach(
              slab ->
                  tile(
                      firstTile + (int) (tiles * slab / slabs),
                      firstTile + (int) (tiles * (slab + 1) / slabs),
                      (axis + 1) % points.dimensions(),
                      axesLeft - 1));
    }
  }
}
