package org.pglsi.index.fhsie;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.GrowingWindow;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.BlockStructure;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.BlockTable;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageMover;
import org.pglsi.index.store.Words;

/**
 * A trained FHSIE and its queries (§IV): points by the models, windows by the grid.
 *
 * <p>It is the root block. The words are the storage mode, the height, the numbers of clusters, of
 * blocks and of clusters in the wide cell, then the {@link GridShape}. The links lead to the top
 * {@link InnerModel} unless the height is 1, and to tables of the leaves and of the cells' lists.
 */
final class Fhsie extends Block implements BlockStructure {
  /** For searches that are no query's. */
  static final PageSink UNCOUNTED = (pages, from, to) -> {};

  private static final int INNER = 0;
  private static final int LEAVES = 1;
  private static final int CELLS = 2;

  private static final int STORAGE_AT = 0;
  private static final int HEIGHT_AT = 1;
  private static final int CLUSTERS_AT = 2;
  private static final int BLOCKS_AT = 3;
  private static final int WIDE_AT = 4;
  private static final int GRID_AT = 5;

  final Storage storage;
  final GridShape grid;
  final int blockCapacity;
  private final int dimensions;

  Fhsie(Block content, int dimensions, int blockCapacity) {
    super(content);
    this.storage = Storage.STORED.get((int) words[STORAGE_AT]);
    this.grid = GridShape.in(this, GRID_AT, dimensions);
    this.blockCapacity = blockCapacity;
    this.dimensions = dimensions;
  }

  /** Lays out trained models, of which the inner ones are listed level by level. */
  static Fhsie of(
      List<Centres> inner,
      List<Clusters> bottom,
      GridShape grid,
      Settings settings,
      Runnable checkCancelled) {
    Storage storage = settings.storage();
    int dimensions = bottom.get(0).centres.dimensions();
    List<Leaf> leaves = new ArrayList<>();
    Words listings = new Words(0);
    for (Clusters clusters : bottom) {
      checkCancelled.run();
      for (int cluster = 0; cluster < clusters.count(); cluster++) {
        listings.addAll(grid.listings(clusterId(leaves.size(), cluster), clusters.box(cluster)));
      }
      leaves.add(storage.store(clusters, null));
    }
    BlockTable<CellLists> cells =
        CellLists.toggle(CellLists.empty(grid.wideCell()), listings.finish(), checkCancelled);
    InnerModel top = InnerModel.link(inner);
    Words words =
        new Words(GRID_AT)
            .add(Storage.STORED.indexOf(storage))
            .add(top == null ? 1 : top.height())
            .add(bottom.stream().mapToLong(Clusters::count).sum())
            .add(leaves.stream().mapToLong(Leaf::blockCount).sum())
            .add(CellLists.sizeOf(cells, grid.wideCell()));
    Block table = BlockTable.of(leaves, leaf -> storage.open(leaf, dimensions));
    Block root = new Block(grid.addTo(words).finish(), top, table, cells);
    return new Fhsie(root, dimensions, settings.blockCapacity());
  }

  /** This index with some leaves replaced, and with the cells' lists that go with them. */
  Fhsie with(SortedMap<Integer, Leaf> replacements, BlockTable<CellLists> cells) {
    long[] totals = words.clone();
    replacements.forEach(
        (number, leaf) -> totals[BLOCKS_AT] += leaf.blockCount() - leaf(number).blockCount());
    totals[WIDE_AT] = CellLists.sizeOf(cells, grid.wideCell());
    Block root = revised(totals).relink(LEAVES, leaves().with(replacements)).relink(CELLS, cells);
    return new Fhsie(root, dimensions, blockCapacity);
  }

  @Override
  protected Block adopt(int link, Block stored) {
    return switch (link) {
      case INNER -> new InnerModel(stored, dimensions);
      case LEAVES -> leafTable(stored, storage, dimensions);
      default -> new BlockTable<>(stored, CellLists::new);
    };
  }

  /** Static, so that the table, which later versions share, does not keep this one in memory. */
  private static Block leafTable(Block stored, Storage storage, int dimensions) {
    return new BlockTable<>(stored, leaf -> storage.open(leaf, dimensions));
  }

  @Override
  public Block root() {
    return this;
  }

  /** The top model, unless that is the only leaf. */
  @Nullable InnerModel top() {
    return words[HEIGHT_AT] == 1 ? null : (InnerModel) child(INNER);
  }

  @SuppressWarnings("unchecked")
  BlockTable<Leaf> leaves() {
    return (BlockTable<Leaf>) child(LEAVES);
  }

  Leaf leaf(int number) {
    return leaves().get(number);
  }

  @SuppressWarnings("unchecked")
  BlockTable<CellLists> cells() {
    return (BlockTable<CellLists>) child(CELLS);
  }

  boolean hasWideClusters() {
    return words[WIDE_AT] > 0;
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
    InnerModel top = top();
    int number = top == null ? 0 : top.leafOf(point, sink);
    Leaf leaf = leaf(number);
    sink.consult(leaf.id());
    return clusterId(number, leaf.centres.nearest(point));
  }

  @Override
  public void point(Window point, PageSink sink) {
    double[] location = new double[point.dimensions()];
    for (int axis = 0; axis < location.length; axis++) {
      location[axis] = point.low(axis);
    }
    int id = locate(location, sink);
    leaf(leafOf(id)).offer(clusterOf(id), point, sink);
  }

  @Override
  public void window(Window window, PageSink sink) {
    new CellWalk(this, window, sink) {
      @Override
      void visit(Leaf leaf, int cluster) {
        if (leaf.circleMeets(cluster, window)) {
          leaf.offer(cluster, window, sink);
        }
      }
    }.run();
  }

  @Override
  public void nearest(Frontier frontier) {
    GrowingWindow.start(frontier, firstRadius(frontier), this::window);
  }

  /** The radius that holds the wanted entries if they are as dense as in the predicted cluster. */
  private double firstRadius(Frontier frontier) {
    double[] origin = frontier.origin();
    int id = locate(origin, frontier);
    Leaf leaf = leaf(leafOf(id));
    int cluster = clusterOf(id);
    PageList blocks = leaf.blocksOf(cluster, frontier);
    long entries = blocks.entries();
    double share = (double) frontier.wanted() / (double) Math.max(1, entries);
    double radius = leaf.radius(cluster);
    if (radius == 0 && share > 1) {
      // A lone spot says nothing of the density, so take that of evenly spread clusters.
      Window scope = frontier.scope();
      double all = (double) words[CLUSTERS_AT] * blockCapacity;
      return root(frontier.wanted() / all, origin.length) * (scope.high(0) - scope.low(0));
    }
    double[] box = Boxes.empty(dimensions, 1);
    blocks.includeIn(box, 0);
    double gap =
        entries == 0
            ? leaf.centres.length(leaf.centres.squaredDistance(cluster, origin))
            : Distance.toBox(origin, box, 0);
    return gap + radius * root(share, origin.length);
  }

  private static double root(double value, int degree) {
    return degree == 2 ? Math.sqrt(value) : Math.pow(value, 1.0 / degree);
  }

  @Override
  public BlockStructure update(Entries deletes, Entries inserts, PageEditor pages) {
    return new ClusterUpdate(this, deletes, inserts, pages).apply();
  }

  @Override
  public BlockStructure moved(PageMover pages) {
    SortedMap<Integer, Leaf> copies = new TreeMap<>();
    for (int number = 0; number < leaves().size(); number++) {
      copies.put(number, storage.store(leaf(number).decode().moved(pages), null));
    }
    return with(copies, cells());
  }

  @Override
  public void forEachPageList(Consumer<PageList> action) {
    for (int number = 0; number < leaves().size(); number++) {
      action.accept(leaf(number).blocks());
    }
  }

  @Override
  public void sketch(Sketch sketch) {
    Sketch.Part part = new Sketch.Part("cluster", 1);
    for (int number = 0; number < leaves().size(); number++) {
      Leaf leaf = leaf(number);
      Centres centres = leaf.centres;
      for (int c = 0; c < centres.count(); c++) {
        if (leaf.blockCount(c) > 0) {
          sketch.addCircle(part, number, centres.at(c, 0), centres.at(c, 1), leaf.radius(c));
        }
      }
    }
  }

  @Override
  public String describe() {
    return "k-means of height %d, %d clusters in %d blocks, grid of %s cells, storage %s"
        .formatted(
            words[HEIGHT_AT],
            words[CLUSTERS_AT],
            words[BLOCKS_AT],
            grid.describe(),
            storage.name().toLowerCase(Locale.ROOT));
  }
}
