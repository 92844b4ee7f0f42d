package org.pglsi.index.fhsie;

import java.util.Arrays;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.GrowingWindow;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageRef;

/** A trained FHSIE and its queries (§IV): points by the models, windows by the grid. */
final class Fhsie implements Structure {
  final Settings settings;
  final InnerModels inner;
  final Leaf[] leaves;
  final GridShape grid;
  final CellLists cells;

  private final int wideCell;

  Fhsie(Settings settings, InnerModels inner, Leaf[] leaves, GridShape grid, CellLists cells) {
    this.settings = settings;
    this.inner = inner;
    this.leaves = leaves;
    this.grid = grid;
    this.cells = cells;
    this.wideCell = grid.wideCell();
  }

  /** Names a cluster among those of all leaves. */
  static int clusterId(int leaf, int cluster) {
    return Math.multiplyExact(leaf, Centres.MAX_COUNT) + cluster;
  }

  static int leafOf(int clusterId) {
    return clusterId / Centres.MAX_COUNT;
  }

  static int clusterOf(int clusterId) {
    return clusterId % Centres.MAX_COUNT;
  }

  /** The id of the cluster that holds a point, or would. */
  int locate(double[] point, PageSink sink) {
    int leaf = inner.leafOf(point, sink);
    leaves[leaf].consultHead(sink);
    int cluster = leaves[leaf].clusters.centres.nearest(point);
    leaves[leaf].consultBlocks(cluster, sink);
    return clusterId(leaf, cluster);
  }

  @Override
  public void point(Window point, PageSink sink) {
    double[] location = new double[point.dimensions()];
    for (int axis = 0; axis < location.length; axis++) {
      location[axis] = point.low(axis);
    }
    int id = locate(location, sink);
    leaves[leafOf(id)].offer(clusterOf(id), point, sink);
  }

  @Override
  public void window(Window window, PageSink sink) {
    visitCells(0, 0, window, sink);
    if (cells.start(wideCell) < cells.end(wideCell)) {
      visitCell(wideCell, window, sink);
    }
  }

  /** Visits the window's cells whose columns before {@code axis} make the number {@code prefix}. */
  private void visitCells(int axis, int prefix, Window window, PageSink sink) {
    int base = prefix * grid.columns(axis);
    int last = base + grid.column(axis, window.high(axis));
    for (int cell = base + grid.column(axis, window.low(axis)); cell <= last; cell++) {
      if (axis + 1 < window.dimensions()) {
        visitCells(axis + 1, cell, window, sink);
      } else {
        visitCell(cell, window, sink);
      }
    }
  }

  private void visitCell(int cell, Window window, PageSink sink) {
    cells.consult(cell, sink);
    int[] ids = cells.lists(cell);
    for (int at = cells.start(cell), end = cells.end(cell); at < end; ) {
      int number = leafOf(ids[at]);
      Leaf leaf = leaves[number];
      leaf.consultHead(sink);
      Relation relation = window.relate(leaf.clusters.bounds, 0);
      int first = clusterId(number, 0);
      // A model inside the window is offered whole, where its first cluster would be.
      if (relation == Relation.INSIDE
          && ids[at] - first == leaf.clusters.firstOccupied
          && isFirstVisit(leaf.clusters, ids[at] - first, cell, window)) {
        leaf.offerAll(sink);
      }
      for (; at < end && ids[at] - first < Centres.MAX_COUNT; at++) {
        if (relation == Relation.CROSSING) {
          visitCluster(leaf, ids[at] - first, cell, window, sink);
        }
      }
    }
  }

  private boolean isFirstVisit(Clusters clusters, int cluster, int cell, Window window) {
    return cell == wideCell || cell == grid.firstSharedCell(clusters.boxes, cluster, window);
  }

  private void visitCluster(Leaf leaf, int cluster, int cell, Window window, PageSink sink) {
    Clusters clusters = leaf.clusters;
    Relation relation = window.relate(clusters.boxes, cluster);
    if ((relation != Relation.OUTSIDE && !isFirstVisit(clusters, cluster, cell, window))
        || (relation != Relation.INSIDE
            && clusters.centres.squaredGap(cluster, window) > clusters.squaredRadii[cluster])) {
      return;
    }
    leaf.consultBlocks(cluster, sink);
    if (relation == Relation.INSIDE) {
      sink.offer(clusters.blocks, clusters.starts[cluster], clusters.starts[cluster + 1]);
    } else if (relation == Relation.CROSSING) {
      leaf.offer(cluster, window, sink);
    }
  }

  @Override
  public void nearest(Frontier frontier) {
    GrowingWindow.start(frontier, firstRadius(frontier), this::window);
  }

  /** The radius that holds the wanted entries if they are as dense as in the predicted cluster. */
  private double firstRadius(Frontier frontier) {
    double[] origin = frontier.origin();
    int id = locate(origin, frontier);
    Clusters clusters = leaves[leafOf(id)].clusters;
    int cluster = clusterOf(id);
    long entries = 0;
    for (int block = clusters.starts[cluster]; block < clusters.starts[cluster + 1]; block++) {
      entries += PageRef.entries(clusters.blocks.ref(block));
    }
    double share = (double) frontier.wanted() / (double) Math.max(1, entries);
    double radius = clusters.radius(cluster);
    if (radius == 0 && share > 1) {
      // A lone spot says nothing of the density, so take that of evenly spread clusters.
      Window scope = frontier.scope();
      double all = (double) leaves.length * clusters.count() * settings.blockCapacity();
      return root(frontier.wanted() / all, origin.length) * (scope.high(0) - scope.low(0));
    }
    double gap =
        entries == 0
            ? clusters.centres.length(clusters.centres.squaredDistance(cluster, origin))
            : Distance.toBox(origin, clusters.boxes, cluster);
    return gap + radius * root(share, origin.length);
  }

  private static double root(double value, int degree) {
    return degree == 2 ? Math.sqrt(value) : Math.pow(value, 1.0 / degree);
  }

  @Override
  public Structure update(Entries deletes, Entries inserts, PageEditor pages) {
    return new ClusterUpdate(this, deletes, inserts, pages).apply();
  }

  @Override
  public void forEachPageList(Consumer<PageList> action) {
    for (Leaf leaf : leaves) {
      action.accept(leaf.clusters.blocks);
    }
  }

  @Override
  public long[] modelPages() {
    LongStream bottom = Arrays.stream(leaves).flatMapToLong(Leaf::modelPages);
    return LongStream.concat(LongStream.concat(inner.modelPages(), bottom), cells.modelPages())
        .toArray();
  }

  @Override
  public void sketch(Sketch sketch) {
    Sketch.Part part = new Sketch.Part("cluster", 1);
    for (int leaf = 0; leaf < leaves.length; leaf++) {
      Clusters clusters = leaves[leaf].clusters;
      Centres centres = clusters.centres;
      for (int c = 0; c < clusters.count(); c++) {
        if (clusters.blockCount(c) > 0) {
          sketch.addCircle(part, leaf, centres.at(c, 0), centres.at(c, 1), clusters.radius(c));
        }
      }
    }
  }

  @Override
  public String describe() {
    return "k-means of height %d, %d clusters in %d blocks, grid of %s cells, storage %s"
        .formatted(
            inner.height(),
            Arrays.stream(leaves).mapToLong(leaf -> leaf.clusters.count()).sum(),
            Arrays.stream(leaves).mapToLong(leaf -> leaf.clusters.blocks.size()).sum(),
            grid.describe(),
            settings.storage().name().toLowerCase(Locale.ROOT));
  }

  static Fhsie read(ModelInput in, EntryLayout layout, Settings settings) {
    InnerModels inner = InnerModels.read(in, layout.dimensions());
    Leaf[] leaves = new Leaf[in.readInt()];
    Arrays.setAll(leaves, leaf -> Leaf.read(in, settings.storage(), layout));
    GridShape grid = GridShape.read(in);
    return new Fhsie(settings, inner, leaves, grid, CellLists.read(in, grid.wideCell()));
  }

  @Override
  public void write(ModelOutput out) {
    inner.write(out);
    out.writeInt(leaves.length);
    for (Leaf leaf : leaves) {
      leaf.write(out);
    }
    grid.write(out);
    cells.write(out);
  }
}
