package org.pglsi.index.rsmi;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.pglsi.index.data.Entries;
import org.pglsi.index.sort.Gathering;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageOrder;
import org.pglsi.index.store.PageWriter;

/**
 * The recursive partitioning of §3.2, over any entries: a whole table's or one sub-model's. Each
 * model depends on its own entries alone, so the threads' timing cannot change it.
 */
final class TreeBuilder {
  /** A model that leaves more than this share in one cell gives way to a median split. */
  private static final double MAX_CELL_SHARE = 0.75;

  private static final int ROUTING_CHUNK = 1 << 16;

  /** An inner model over few entries has few cells to learn, and a large tree has many such. */
  private static final int LEAST_SAMPLE = 2048;

  private final Entries entries;
  private final Settings settings;
  private final PageWriter pages;

  TreeBuilder(Entries entries, Settings settings, PageWriter pages) {
    this.entries = entries;
    this.settings = settings;
    this.pages = pages;
  }

  Node build() {
    return node(new Slice(entries));
  }

  private Node node(Slice slice) {
    pages.checkCancelled();
    if (slice.isOneLocation()) {
      return plainLeaf(
          pages.write(slice.entries, slice.order, slice.from, slice.to, settings.pageCapacity()));
    }
    if (slice.size() <= settings.pageCapacity()) {
      int[] cuts = {slice.from, slice.to};
      return plainLeaf(pages.write(slice.entries, slice.order, cuts, PageOrder.LONGEST_AXIS));
    }
    if (slice.size() <= settings.leafCapacity()) {
      return leaf(slice.copy());
    }
    boolean scattered = Gathering.pays(slice.size(), slice.entries.size());
    return branch(scattered ? new Slice(slice.copy()) : slice);
  }

  private Leaf plainLeaf(PageList list) {
    return Leaf.of(list, null, entries.dimensions());
  }

  private Leaf leaf(Entries points) {
    RankSpace ranked = new RankSpace(points, settings.curve());
    int[] cuts = settings.packing().cuts(ranked.values, settings.pageCapacity());
    PagePredictor predictor =
        PagePredictor.train(points, ranked.order, cuts, settings, pages::checkCancelled);
    PageList list = pages.write(points, ranked.order, cuts, PageOrder.LONGEST_AXIS);
    return Leaf.of(list, predictor, points.dimensions());
  }

  private Branch branch(Slice slice) {
    // Whole grids of sample points, for any grid.
    int wanted = Math.min(Training.MAX_SAMPLE, Math.max(LEAST_SAMPLE, slice.size() / 8));
    int grids = ((Math.min(slice.size(), wanted) - 1) >> Grid.MAX_BITS) + 1;
    Entries sample = slice.sample(grids << Grid.MAX_BITS);
    Partition partition = learn(slice, sample);
    if (partition.largest() > MAX_CELL_SHARE * slice.size()) {
      partition = new Partition(slice, MedianRouter.of(slice, sample), KeySort.identity(2));
    }
    Node[] children = partition.group().parallelStream().map(this::node).toArray(Node[]::new);
    return Branch.of(partition.router, partition.childOfCell, children);
  }

  private Partition learn(Slice slice, Entries sample) {
    InputScale scale = InputScale.of(sample);
    Grid grid = new Grid(slice, scale, settings);
    float[][] targets = grid.positions(sample);
    int[] cells = grid.cellsAlong(settings.curve(), entries.dimensions());
    int[] bits = grid.bits();
    if (settings.learnsCurveValue()) {
      targets = new float[][] {grid.curveValues(targets, cells)};
      cells = KeySort.identity(cells.length);
      bits = new int[] {grid.totalBits()};
    }
    Perceptron model =
        new Training(sample, scale, targets, settings.hiddenUnits())
            .run(settings.epochs(), pages::checkCancelled);
    return new Partition(slice, new LearnedRouter(model, bits), cells);
  }

  /** A slice's entries by their predicted cells, whatever cells they truly lie in. */
  private final class Partition {
    final Router router;
    final int[] childOfCell;
    private final Slice slice;
    private final int[] cellsInOrder;
    private final short[] cellOfEntry;
    private final int[] sizes;

    Partition(Slice slice, Router router, int[] cellsInOrder) {
      this.slice = slice;
      this.router = router;
      this.cellsInOrder = cellsInOrder;
      childOfCell = new int[router.cells()];
      cellOfEntry = new short[slice.size()];
      IntStream.rangeClosed(0, (slice.size() - 1) / ROUTING_CHUNK).parallel().forEach(this::route);
      sizes = new int[router.cells()];
      for (short cell : cellOfEntry) {
        sizes[cell]++;
      }
    }

    private void route(int chunk) {
      pages.checkCancelled();
      int start = chunk * ROUTING_CHUNK;
      int end = start + Math.min(ROUTING_CHUNK, slice.size() - start);
      router.cellsOf(slice.part(start, end), cellOfEntry, start);
    }

    int largest() {
      return Arrays.stream(sizes).max().orElseThrow();
    }

    /**
     * Reorders the slice by cell, fills {@link #childOfCell}, and returns the children's slices.
     */
    List<Slice> group() {
      List<Slice> groups = new ArrayList<>();
      int[] next = new int[sizes.length];
      int start = 0;
      for (int cell : cellsInOrder) {
        if (sizes[cell] > 0) {
          groups.add(slice.part(start, start + sizes[cell]));
        }
        childOfCell[cell] = Math.max(0, groups.size() - 1);
        next[cell] = slice.from + start;
        start += sizes[cell];
      }
      int[] before = Arrays.copyOfRange(slice.order, slice.from, slice.to);
      for (int i = 0; i < before.length; i++) {
        slice.order[next[cellOfEntry[i]]++] = before[i];
      }
      return groups;
    }
  }
}
