package org.pglsi.index.fhsie;

import java.util.Arrays;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.BlockTable;
import org.pglsi.index.store.Words;

/**
 * The lists of {@link #CELLS} consecutive cells, so that short lists share a block and an update
 * copies little. The words are ints for the word at which each cell's list starts and the last one
 * ends, then the {@link Listing}s in ascending order. Cells with no listing have no such block.
 */
final class CellLists extends Block {
  static final int CELLS = 128;
  private static final int LISTINGS_AT = Words.forHalves(CELLS + 1);

  CellLists(Block content) {
    super(content);
  }

  /** A table of empty lists for the cells up to {@code lastCell}. */
  static BlockTable<CellLists> empty(int lastCell) {
    return BlockTable.of(Arrays.asList(new CellLists[lastCell / CELLS + 1]), CellLists::new);
  }

  /** Adds each listing that is absent and removes each that is present. It sorts the array. */
  static BlockTable<CellLists> toggle(
      BlockTable<CellLists> table, long[] listings, Runnable checkCancelled) {
    Arrays.sort(listings);
    SortedMap<Integer, @Nullable CellLists> changed = new TreeMap<>();
    for (int from = 0, to = 0; from < listings.length; from = to) {
      checkCancelled.run();
      int group = Listing.cell(listings[from]) / CELLS;
      while (to < listings.length && Listing.cell(listings[to]) / CELLS == group) {
        to++;
      }
      Words both = new Words(to - from).addRange(listings, from, to);
      if (table.has(group)) {
        long[] old = table.get(group).words;
        both.addRange(old, LISTINGS_AT, old.length);
      }
      long[] kept = withoutPairs(both.finish());
      changed.put(group, kept.length == 0 ? null : of(kept));
    }
    return table.with(changed);
  }

  /** Sorts the listings, and cancels equal ones two by two. It overwrites the array. */
  private static long[] withoutPairs(long[] listings) {
    Arrays.sort(listings);
    int kept = 0;
    for (long listing : listings) {
      if (kept > 0 && listings[kept - 1] == listing) {
        kept--;
      } else {
        listings[kept++] = listing;
      }
    }
    return Arrays.copyOf(listings, kept);
  }

  private static CellLists of(long[] listings) {
    int[] starts = new int[CELLS + 1];
    starts[0] = LISTINGS_AT;
    for (long listing : listings) {
      starts[Listing.cell(listing) % CELLS + 1]++;
    }
    for (int cell = 0; cell < CELLS; cell++) {
      starts[cell + 1] += starts[cell];
    }
    return new CellLists(
        new Block(new Words(starts[CELLS]).addInts(starts).addAll(listings).finish()));
  }

  /** The number of clusters that a cell lists. */
  static int sizeOf(BlockTable<CellLists> table, int cell) {
    if (!table.has(cell / CELLS)) {
      return 0;
    }
    CellLists lists = table.get(cell / CELLS);
    return lists.end(cell) - lists.start(cell);
  }

  /** The word at which the list of one of its cells starts. */
  int start(int cell) {
    return Words.intAt(words, 0, cell % CELLS);
  }

  int end(int cell) {
    return Words.intAt(words, 0, cell % CELLS + 1);
  }
}
