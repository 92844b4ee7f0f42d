package org.pglsi.index.sprig;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageMover;
import org.pglsi.index.store.Words;

/**
 * The occupied cells among at most 64 adjacent columns of a {@link Row}, numbered here by slot. A
 * column is named by its bit, which counts from the segment's first column. The words are:
 *
 * <ul>
 *   <li>a bit for each occupied cell;
 *   <li>ints for where each slot's pages start, and where the last end;
 *   <li>for each slot its pivot's x and y, and the separators of all its pages but the first;
 *   <li>the pages of every slot in turn.
 * </ul>
 */
final class Segment extends Block {
  private static final int FIRST_PAGES_AT = 1;

  /** Rings exclude little from a window that meets more cells than this. */
  private static final int MOST_FILTERED_CELLS = 2;

  final long occupied;
  final PageList pages;
  private final int ringsAt;

  Segment(Block content) {
    super(content);
    occupied = words[0];
    ringsAt = FIRST_PAGES_AT + Words.forHalves(size() + 1);
    int count = firstPage(size());
    pages = PageList.in(words, ringsAt + size() + count, count, 2);
  }

  /** {@code cells} ascend, and their columns agree in all but the lowest {@code shift} bits. */
  static Segment of(List<Rings> cells, int shift) {
    long occupied = 0;
    int[] firstPages = new int[cells.size() + 1];
    for (int slot = 0; slot < cells.size(); slot++) {
      occupied |= 1L << (cells.get(slot).column & ((1 << shift) - 1));
      firstPages[slot + 1] = firstPages[slot] + cells.get(slot).pages.size();
    }
    int pageWords = firstPages[cells.size()] * (1 + PageList.wordsPerPage(2));
    Words words =
        new Words(FIRST_PAGES_AT + Words.forHalves(firstPages.length) + cells.size() + pageWords)
            .add(occupied)
            .addInts(firstPages);
    for (Rings cell : cells) {
      words.addReal(cell.pivot.x()).addReal(cell.pivot.y());
      words.addRange(cell.separators, 1, cell.pages.size());
    }
    cells.forEach(cell -> words.addPages(cell.pages));
    return new Segment(new Block(words.finish()));
  }

  /** A new list of its cells. */
  List<Rings> cells(int firstColumn) {
    List<Rings> cells = new ArrayList<>(size() + 1);
    for (long left = occupied; left != 0; left &= left - 1) {
      int slot = cells.size();
      int first = firstPage(slot);
      int end = firstPage(slot + 1);
      cells.add(
          new Rings(
              firstColumn + Bits.least(left),
              pivot(slot),
              Arrays.copyOfRange(words, separatorsAt(slot) + first, separatorsAt(slot) + end),
              pages.slice(first, end)));
    }
    return cells;
  }

  /** The same cells over copies of their pages. */
  Segment moved(PageMover mover) {
    Words copy = new Words(words.length).addRange(words, 0, ringsAt + size() + pages.size());
    return new Segment(new Block(copy.addPages(mover.move(pages, Rings.WITHIN_PAGES)).finish()));
  }

  int size() {
    return Long.bitCount(occupied);
  }

  /** The first slot at or after a bit. */
  int slotFrom(int bit) {
    return Bits.countBelow(occupied, bit);
  }

  int firstPage(int slot) {
    return Words.intAt(words, FIRST_PAGES_AT, slot);
  }

  /** A page's number added to this gives its separator's word. The first has the pivot's y. */
  private int separatorsAt(int slot) {
    return ringsAt + slot + 1;
  }

  /** See {@link Rings#separators}. */
  long separator(int slot, int page) {
    return words[separatorsAt(slot) + page];
  }

  Pivot pivot(int slot) {
    int at = ringsAt + slot + firstPage(slot);
    return new Pivot(real(at), real(at + 1));
  }

  /** The cell's last page whose separator is at most {@code key}, or else its first. */
  int pageOf(int slot, long key) {
    return Rings.pageOf(words, separatorsAt(slot), firstPage(slot), firstPage(slot + 1), key);
  }

  /** Offers the pages that a window needs from the bits {@code left} to {@code right}. */
  void window(Window window, int left, int right, PageSink sink) {
    int from = slotFrom(left);
    int to = Long.bitCount(occupied & Bits.upTo(right));
    if (to - from > MOST_FILTERED_CELLS) {
      sink.offer(pages, firstPage(from), firstPage(to));
      return;
    }
    for (int slot = from; slot < to; slot++) {
      int first = firstPage(slot);
      int last = firstPage(slot + 1) - 1;
      if (first < last) {
        Pivot pivot = pivot(slot);
        first = pageOf(slot, pivot.leastKey(window) - 1);
        last = pageOf(slot, pivot.greatestKey(window));
      }
      sink.offer(pages, first, last + 1);
    }
  }
}
