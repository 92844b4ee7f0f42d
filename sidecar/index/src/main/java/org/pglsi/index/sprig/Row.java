package org.pglsi.index.sprig;

import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.function.Consumer;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.PageMover;

/**
 * One row of the table T (§3.2), cut into at most 64 {@link Segment}s of equal width, so that an
 * update rewrites a small part of it. Its words are a bit for each segment that has an occupied
 * cell, and the binary logarithm of the width. It links to those segments alone. So a cell is found
 * by counting bits, and the empty cells of skewed data cost neither space nor time.
 */
final class Row extends Block {
  /** Stands for the column before the first occupied one, and for that after the last. */
  static final int NO_COLUMN = -1;

  /** A word has a bit for each column of the widest segment, and for each segment of a row. */
  private static final int MAX_SHIFT = 6;

  /** About 7 kB. Updates may double a segment before its row is cut again. */
  static final int SEGMENT_PAGES = 128;

  private final long occupied;
  private final int shift;

  Row(Block content) {
    super(content);
    occupied = words[0];
    shift = (int) words[1];
  }

  /**
   * The row of these ascending cells in a grid of so many columns, in the widest small segments.
   */
  static Row of(List<Rings> cells, int columns) {
    int shift = MAX_SHIFT;
    while (canNarrow(shift, columns)
        && cut(cells, shift).stream().anyMatch(run -> exceeds(run, SEGMENT_PAGES))) {
      shift--;
    }
    long occupied = 0;
    List<Segment> segments = new ArrayList<>();
    for (List<Rings> run : cut(cells, shift)) {
      occupied |= 1L << (run.get(0).column >>> shift);
      segments.add(Segment.of(run, shift));
    }
    return of(occupied, shift, segments);
  }

  private static Row of(long occupied, int shift, List<Segment> segments) {
    return new Row(new Block(new long[] {occupied, shift}, segments.toArray(new Block[0])));
  }

  private static boolean canNarrow(int shift, int columns) {
    return shift > 0 && columns <= Long.SIZE << (shift - 1);
  }

  /** A segment holds whole cells, so one cell alone is never too large. */
  private static boolean exceeds(List<Rings> run, int pages) {
    return run.size() > 1 && run.stream().mapToInt(cell -> cell.pages.size()).sum() > pages;
  }

  private static List<List<Rings>> cut(List<Rings> cells, int shift) {
    List<List<Rings>> runs = new ArrayList<>();
    for (int from = 0, to = 0; from < cells.size(); from = to) {
      int number = cells.get(from).column >>> shift;
      while (to < cells.size() && cells.get(to).column >>> shift == number) {
        to++;
      }
      runs.add(cells.subList(from, to));
    }
    return runs;
  }

  @Override
  protected Block adopt(int link, Block stored) {
    return new Segment(stored);
  }

  /** The number of the segment that a column belongs to. */
  int numberOf(int column) {
    return column >>> shift;
  }

  /** A column's bit in its segment. */
  int bitOf(int column) {
    return column & ((1 << shift) - 1);
  }

  /** A segment that has an occupied cell. */
  Segment segment(int number) {
    return (Segment) child(Bits.countBelow(occupied, number));
  }

  private long cellsIn(int number) {
    return Bits.has(occupied, number) ? segment(number).occupied : 0;
  }

  boolean isOccupied(int column) {
    return Bits.has(cellsIn(numberOf(column)), bitOf(column));
  }

  /** The nearest occupied column to the left of this one, or {@link #NO_COLUMN}. */
  int before(int column) {
    int number = numberOf(column);
    long cells = cellsIn(number) & Bits.below(bitOf(column));
    if (cells == 0) {
      long segments = occupied & Bits.below(number);
      if (segments == 0) {
        return NO_COLUMN;
      }
      number = Bits.greatest(segments);
      cells = cellsIn(number);
    }
    return (number << shift) + Bits.greatest(cells);
  }

  /** The nearest occupied column to the right of this one, or {@link #NO_COLUMN}. */
  int after(int column) {
    int number = numberOf(column);
    long cells = cellsIn(number) & ~Bits.upTo(bitOf(column));
    if (cells == 0) {
      long segments = occupied & ~Bits.upTo(number);
      if (segments == 0) {
        return NO_COLUMN;
      }
      number = Bits.least(segments);
      cells = cellsIn(number);
    }
    return (number << shift) + Bits.least(cells);
  }

  /** Offers the pages that a window needs from the columns {@code left} to {@code right}. */
  void window(Window window, int left, int right, PageSink sink) {
    int first = numberOf(left);
    int last = numberOf(right);
    int link = Bits.countBelow(occupied, first);
    for (long met = occupied & Bits.upTo(last) & ~Bits.below(first); met != 0; met &= met - 1) {
      int number = Bits.least(met);
      int from = number == first ? bitOf(left) : 0;
      int to = number == last ? bitOf(right) : Long.SIZE - 1;
      ((Segment) child(link++)).window(window, from, to, sink);
    }
  }

  void forEachSegment(Consumer<Segment> action) {
    for (int link = 0; link < links(); link++) {
      action.accept((Segment) child(link));
    }
  }

  /** A new list of the cells of any segment. */
  List<Rings> cells(int number) {
    return Bits.has(occupied, number) ? segment(number).cells(number << shift) : new ArrayList<>();
  }

  /** The row in which some segments, given by number, have other cells or none. */
  Row with(SortedMap<Integer, List<Rings>> changed, int columns) {
    if (canNarrow(shift, columns)
        && changed.values().stream().anyMatch(run -> exceeds(run, 2 * SEGMENT_PAGES))) {
      List<Rings> all = new ArrayList<>();
      for (int number = 0; number < Long.SIZE; number++) {
        all.addAll(changed.getOrDefault(number, cells(number)));
      }
      return of(all, columns);
    }
    long now = occupied;
    for (var each : changed.entrySet()) {
      long bit = 1L << each.getKey();
      now = each.getValue().isEmpty() ? now & ~bit : now | bit;
    }
    if (now == occupied) {
      // The links stay in their places, so the other segments need not be read.
      Block copy = revised(words);
      changed.forEach(
          (number, cells) -> {
            if (!cells.isEmpty()) {
              copy.relink(Bits.countBelow(occupied, number), Segment.of(cells, shift));
            }
          });
      return new Row(copy);
    }
    List<Segment> segments = new ArrayList<>();
    for (long left = now; left != 0; left &= left - 1) {
      List<Rings> cells = changed.get(Bits.least(left));
      segments.add(cells == null ? segment(Bits.least(left)) : Segment.of(cells, shift));
    }
    return of(now, shift, segments);
  }

  /** The same cells over copies of their pages. */
  Row moved(PageMover mover) {
    List<Segment> copies = new ArrayList<>();
    forEachSegment(segment -> copies.add(segment.moved(mover)));
    return of(occupied, shift, copies);
  }
}
