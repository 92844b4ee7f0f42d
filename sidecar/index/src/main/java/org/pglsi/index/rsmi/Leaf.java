package org.pglsi.index.rsmi;

import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageList;

/**
 * Blocks in rank-space order, and the model that predicts a point's block among them. A block is
 * one page when the model is trained. Later it is any number of adjacent pages: those after the
 * first are its overflow (§5). Predictions and error bounds count blocks, so they stay true.
 */
final class Leaf extends Node {
  private final PageList pages;

  /** Absent where there is nothing to predict: one page, or entries all at one location. */
  private final @Nullable PagePredictor predictor;

  /** Each block's first page, and then the number of pages. Without a model there is one block. */
  private final int[] blockStarts;

  private final Growth growth;
  private final long entries;

  Leaf(PageList pages, @Nullable PagePredictor predictor, int dimensions) {
    this(
        pages,
        predictor,
        predictor == null ? new int[] {0, pages.size()} : KeySort.identity(pages.size() + 1),
        Growth.fresh(pages.entries()),
        dimensions);
  }

  private Leaf(
      PageList pages,
      @Nullable PagePredictor predictor,
      int[] blockStarts,
      Growth growth,
      int dimensions) {
    super(pages.boxes(), dimensions);
    this.pages = pages;
    this.predictor = predictor;
    this.blockStarts = blockStarts;
    this.growth = growth;
    this.entries = pages.entries();
  }

  /** This model over new pages, which took {@code inserts} entries. */
  Leaf with(PageList newPages, int[] newStarts, int inserts, int dimensions) {
    return new Leaf(newPages, predictor, newStarts, growth.plus(inserts), dimensions);
  }

  static Leaf readContent(ModelInput in, int dimensions) {
    PageList pages = PageList.read(in);
    if (pages.boxes().length != 2 * dimensions * pages.size()) {
      throw in.damaged("a leaf's boxes do not fit its pages");
    }
    int[] blockStarts = readBlockStarts(in, pages.size());
    Growth growth = Growth.read(in);
    PagePredictor predictor =
        in.readInt() == 0 ? null : PagePredictor.read(in, dimensions, blockStarts.length - 1);
    return new Leaf(pages, predictor, blockStarts, growth, dimensions);
  }

  private static int[] readBlockStarts(ModelInput in, int pages) {
    int[] stored = in.readInts();
    int[] starts = stored.length == 0 ? KeySort.identity(pages + 1) : stored;
    boolean fits = starts.length > 1 && starts[0] == 0 && starts[starts.length - 1] == pages;
    for (int block = 1; block < starts.length; block++) {
      fits &= starts[block - 1] <= starts[block];
    }
    if (!fits) {
      throw in.damaged("a leaf's blocks do not fit its pages");
    }
    return starts;
  }

  @Override
  void write(ModelOutput out) {
    out.writeInt(LEAF);
    pages.write(out);
    // The usual map, a page for each block, is stored as an empty one.
    boolean usual = Arrays.equals(blockStarts, KeySort.identity(parts() + 1));
    out.writeInts(usual ? new int[0] : blockStarts);
    growth.write(out);
    out.writeInt(predictor == null ? 0 : 1);
    if (predictor != null) {
      predictor.write(out);
    }
  }

  PageList pages() {
    return pages;
  }

  @Nullable PagePredictor predictor() {
    return predictor;
  }

  Growth growth() {
    return growth;
  }

  int blocks() {
    return blockStarts.length - 1;
  }

  /** A block's pages run from here to the next block's start. */
  int startOf(int block) {
    return blockStarts[block];
  }

  int overflowPages() {
    int overflow = 0;
    for (int block = 0; predictor != null && block < blocks(); block++) {
      overflow += Math.max(0, startOf(block + 1) - startOf(block) - 1);
    }
    return overflow;
  }

  /** The block that the model predicts for the probe's point. */
  int blockOf(Probe probe) {
    return predictor == null ? 0 : predictor.predict(probe);
  }

  /** Of the blocks that a point query searches, the one whose first page's box must grow least. */
  int nearestBlock(Probe probe) {
    if (predictor == null) {
      return 0;
    }
    int predicted = predictor.predict(probe);
    int nearest = predicted;
    double least = Double.POSITIVE_INFINITY;
    for (int block = predictor.from(predicted); block < predictor.to(predicted); block++) {
      if (startOf(block) < startOf(block + 1)) {
        double gap = gap(probe.point, startOf(block));
        if (gap < least) {
          least = gap;
          nearest = block;
        }
      }
    }
    return nearest;
  }

  /** How far a point lies outside a page's box, summed over the axes. */
  private double gap(double[] point, int page) {
    double[] boxes = pages.boxes();
    double gap = 0;
    for (int axis = 0, at = 2 * point.length * page; axis < point.length; axis++, at++) {
      gap += Math.max(0, Math.max(boxes[at] - point[axis], point[axis] - boxes[at + point.length]));
    }
    return gap;
  }

  @Override
  long entries() {
    return entries;
  }

  @Override
  int height() {
    return 1;
  }

  @Override
  Leaf leafOf(Probe probe) {
    return this;
  }

  @Override
  void forEachLeaf(Consumer<Leaf> action) {
    action.accept(this);
  }

  /** The end of Algorithm 1: offers the pages within the error bounds of the probe's block. */
  void find(Window point, Probe probe, PageSink sink) {
    if (predictor == null) {
      search(point, sink);
    } else {
      int predicted = predictor.predict(probe);
      search(point, startOf(predictor.from(predicted)), startOf(predictor.to(predicted)), sink);
    }
  }

  @Override
  void scanBetween(Window window, long starts, long ends, Probe probe, PageSink sink) {
    if (predictor == null) {
      search(window, sink);
      return;
    }
    int from = starts == 0 ? 0 : blocks();
    int to = ends == 0 ? blocks() : 0;
    for (long rest = starts | ends; rest != 0; rest &= rest - 1) {
      long corner = Long.lowestOneBit(rest);
      int predicted = predictor.predict(probe.atCorner(window, Long.numberOfTrailingZeros(corner)));
      if ((starts & corner) != 0) {
        from = Math.min(from, predictor.from(predicted));
      }
      if ((ends & corner) != 0) {
        to = Math.max(to, predictor.to(predicted));
      }
    }
    search(window, startOf(from), startOf(to), sink);
  }

  @Override
  void searchParts(Window window, int from, int to, PageSink sink) {
    sink.offer(pages, from, to);
  }

  @Override
  void addParts(Frontier frontier, int from, int to) {
    frontier.offer(pages, from, to);
  }
}
