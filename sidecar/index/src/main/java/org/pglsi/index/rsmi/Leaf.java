package org.pglsi.index.rsmi;

import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageMover;
import org.pglsi.index.store.PageOrder;
import org.pglsi.index.store.Words;

/**
 * Blocks in rank-space order, and the model that predicts a point's block among them. A block is
 * one page when the model is trained. Later it is any number of adjacent pages: those after the
 * first are its overflow (§5). Predictions and error bounds count blocks, so they stay true.
 *
 * <p>It has no links. After the runs, its words are:
 *
 * <pre>
 * the pages | blocks | each block's first page and then the number of pages, ints
 *   | {@link PagePredictor}, if it has one
 * </pre>
 */
final class Leaf extends Node {
  private final PageList pages;

  /** Absent where there is nothing to predict: one page, or entries all at one location. */
  private final @Nullable PagePredictor predictor;

  /** Without a model there is one block. */
  private final int blocks;

  private final int startsAt;

  Leaf(Block content, int dimensions) {
    super(content, dimensions);
    pages = PageList.in(words, endOfRuns(), parts(), dimensions);
    int blocksAt = endOfRuns() + parts() * PageList.wordsPerPage(dimensions);
    blocks = (int) words[blocksAt];
    startsAt = blocksAt + 1;
    int modelAt = startsAt + Words.forHalves(blocks + 1);
    predictor =
        type() == LEARNED_LEAF ? PagePredictor.in(words, modelAt, dimensions, blocks) : null;
  }

  /** A leaf whose model, if it has one, was trained on just these pages. */
  static Leaf of(PageList pages, @Nullable PagePredictor predictor, int dimensions) {
    int[] starts =
        predictor == null ? new int[] {0, pages.size()} : KeySort.identity(pages.size() + 1);
    return of(pages, predictor, starts, Growth.fresh(pages.entries()), dimensions);
  }

  static Leaf of(
      PageList pages,
      @Nullable PagePredictor predictor,
      int[] blockStarts,
      Growth growth,
      int dimensions) {
    int type = predictor == null ? PLAIN_LEAF : LEARNED_LEAF;
    Words out = head(type, pages.entries(), growth, pages.copyBoxes(), dimensions);
    out.addPages(pages).add(blockStarts.length - 1L).addInts(blockStarts);
    if (predictor != null) {
      predictor.addTo(out);
    }
    return new Leaf(new Block(out.finish()), dimensions);
  }

  /** This model over new pages, which took {@code inserts} entries. */
  Leaf with(PageList newPages, int[] newStarts, int inserts) {
    return of(newPages, predictor, newStarts, growth().plus(inserts), dimensions);
  }

  @Override
  Leaf moved(PageMover mover) {
    int[] starts = new int[blocks + 1];
    Arrays.setAll(starts, this::startOf);
    return with(mover.move(pages, PageOrder.LONGEST_AXIS), starts, 0);
  }

  PageList pages() {
    return pages;
  }

  @Nullable PagePredictor predictor() {
    return predictor;
  }

  /** Such a leaf stays at one location, however it grows, so a rebuild would gain nothing. */
  boolean isCrowdedSpot(Settings settings) {
    return growth().trained() > settings.leafLimit();
  }

  int blocks() {
    return blocks;
  }

  /** A block's pages run from here to the next block's start. */
  int startOf(int block) {
    return Words.intAt(words, startsAt, block);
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

  /** The first page that can hold a point whose predicted block is this one. */
  int firstPageFor(int predicted) {
    return predictor == null ? 0 : startOf(predictor.from(predicted));
  }

  /** One past the last such page. */
  int endPageFor(int predicted) {
    return predictor == null ? parts() : startOf(predictor.to(predicted));
  }

  @Override
  Census census() {
    return predictor == null
        ? new Census(0, 0, 0, parts(), 0, 0, 0)
        : new Census(0, 0, 1, parts(), overflowPages(), predictor.before(), predictor.after());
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
    int predicted = blockOf(probe);
    search(point, firstPageFor(predicted), endPageFor(predicted), sink);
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
    int stride = PageList.wordsPerPage(dimensions);
    int met = meeting(window, endOfRuns() + from * stride + 1, stride, to - from);
    if (met != 0) {
      int end = Integer.SIZE - Integer.numberOfLeadingZeros(met);
      sink.offer(pages, from + Integer.numberOfTrailingZeros(met), from + end);
    }
  }

  @Override
  void addParts(Frontier frontier, int from, int to) {
    frontier.offer(pages, from, to);
  }
}
