package org.pglsi.index.fhsie;

import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageWriter;

/**
 * For each cell, the clusters that overlap it, ascending. Immutable. Cells are stored in groups, so
 * that short lists share a page and an update copies little.
 *
 * <p>A group is an array of ints, two to a word, low half first: for each cell where its list
 * starts in the array, then where the last list ends, then the lists.
 */
final class CellLists {
  private static final int GROUP_CELLS = 256;

  private final int[][] groups;
  private final Section[] sections;

  private CellLists(int[][] groups, Section[] sections) {
    this.groups = groups;
    this.sections = sections;
  }

  /** Empty lists for the cells up to {@code lastCell}. A group takes no page until it is used. */
  static CellLists empty(int lastCell) {
    int[][] groups = new int[lastCell / GROUP_CELLS + 1][];
    Section[] sections = new Section[groups.length];
    Arrays.fill(groups, new int[0]);
    Arrays.fill(sections, Section.NONE);
    return new CellLists(groups, sections);
  }

  /** One cluster's place in one cell's list. */
  static long listing(int cell, int cluster) {
    return ((long) cell << Integer.SIZE) | cluster;
  }

  /** Adds each listing that is absent and removes each that is present. It sorts the array. */
  CellLists toggle(long[] listings, PageWriter pages) {
    if (listings.length == 0) {
      return this;
    }
    Arrays.sort(listings);
    CellLists next = new CellLists(groups.clone(), sections.clone());
    for (int from = 0, to = 0; from < listings.length; from = to) {
      pages.checkCancelled();
      int group = cellOf(listings[from]) / GROUP_CELLS;
      while (to < listings.length && cellOf(listings[to]) / GROUP_CELLS == group) {
        to++;
      }
      LongStream all = LongStream.concat(listings(group), Arrays.stream(listings, from, to));
      next.groups[group] = groupOf(withoutPairs(all.sorted().toArray()));
      next.sections[group] = sections[group].rewrite(words(next.groups[group]), pages);
    }
    return next;
  }

  private static int cellOf(long listing) {
    return (int) (listing >>> Integer.SIZE);
  }

  private LongStream listings(int group) {
    LongStream.Builder listings = LongStream.builder();
    int[] lists = groups[group];
    for (int cell = 0; cell < GROUP_CELLS && lists.length > 0; cell++) {
      for (int at = lists[cell]; at < lists[cell + 1]; at++) {
        listings.add(listing(group * GROUP_CELLS + cell, lists[at]));
      }
    }
    return listings.build();
  }

  /** Cancels equal listings two by two. It overwrites the array. */
  private static long[] withoutPairs(long[] sorted) {
    int kept = 0;
    for (long listing : sorted) {
      if (kept > 0 && sorted[kept - 1] == listing) {
        kept--;
      } else {
        sorted[kept++] = listing;
      }
    }
    return Arrays.copyOf(sorted, kept);
  }

  private static int[] groupOf(long[] listings) {
    int[] lists = new int[GROUP_CELLS + 1 + listings.length];
    lists[0] = GROUP_CELLS + 1;
    for (int i = 0; i < listings.length; i++) {
      lists[cellOf(listings[i]) % GROUP_CELLS + 1]++;
      lists[GROUP_CELLS + 1 + i] = (int) listings[i];
    }
    for (int cell = 0; cell < GROUP_CELLS; cell++) {
      lists[cell + 1] += lists[cell];
    }
    return lists;
  }

  private static long[] words(int[] lists) {
    long[] words = new long[(lists.length + 1) / 2];
    for (int at = 0; at < lists.length; at++) {
      words[at / 2] |= (long) lists[at] << (at % 2 * Integer.SIZE);
    }
    return words;
  }

  /** The array in which a cell's list lies, from {@link #start} to {@link #end}. */
  int[] lists(int cell) {
    return groups[cell / GROUP_CELLS];
  }

  int start(int cell) {
    int[] lists = lists(cell);
    return lists.length == 0 ? 0 : lists[cell % GROUP_CELLS];
  }

  int end(int cell) {
    int[] lists = lists(cell);
    return lists.length == 0 ? 0 : lists[cell % GROUP_CELLS + 1];
  }

  /** Reports the pages with a cell's list and with its place. */
  void consult(int cell, PageSink sink) {
    Section section = sections[cell / GROUP_CELLS];
    section.consult(0, Math.min(1, lists(cell).length), sink);
    if (start(cell) < end(cell)) {
      section.consult(start(cell) / 2, (end(cell) + 1) / 2, sink);
    }
  }

  LongStream modelPages() {
    return Arrays.stream(sections).flatMapToLong(Section::pages);
  }

  static CellLists read(ModelInput in, int lastCell) {
    CellLists cells = empty(lastCell);
    for (int group = 0; group < cells.groups.length; group++) {
      cells.sections[group] = Section.read(in);
      LongBuffer words = cells.sections[group].words(in);
      cells.groups[group] = new int[2 * words.remaining()];
      Arrays.setAll(
          cells.groups[group], at -> (int) (words.get(at / 2) >>> (at % 2 * Integer.SIZE)));
    }
    return cells;
  }

  void write(ModelOutput out) {
    for (Section section : sections) {
      section.write(out);
    }
  }
}
