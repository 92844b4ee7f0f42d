package org.pglsi.index.query;

import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Window;
import org.pglsi.index.pack.Columns;
import org.pglsi.index.pack.PackedColumn;
import org.pglsi.index.pack.PackedPage;
import org.pglsi.index.pack.Selection;
import org.pglsi.index.pack.SortedKeys;
import org.pglsi.index.shape.Shape;

/**
 * Selects the entries of a page that a window holds, on the packed columns. The page's sorted axis
 * is searched, and only the entries between its bounds are tested on the other axes.
 */
final class PageFilter {
  static final int ALL_SIDES = (1 << (2 * EntryLayout.MAX_DIMENSIONS)) - 1;

  private final Window window;
  private final Entries candidates;
  private Selection selected = new Selection();
  private int[] kept = new int[0];

  PageFilter(EntryLayout layout, Window window) {
    this.window = window;
    this.candidates = new Entries(layout, 0);
  }

  /**
   * The selection is good until the next call.
   *
   * @param sides those of the window that the page's box exceeds, as {@link Window#sidesExceeded}
   * @param search finds bounds on the page's sorted axis; without one they are bisected
   * @param number the page's number for that search
   */
  Selection select(PackedPage page, int sides, @Nullable RecordSearch search, int number) {
    return select(page, 0, page.size(), sides, search, number);
  }

  /** Selects among the entries {@code first..end)} of a page whose box is not at hand. */
  Selection selectAmong(PackedPage page, int first, int end, boolean tested) {
    return select(page, first, end, tested ? ALL_SIDES : 0, null, 0);
  }

  private Selection select(
      PackedPage page, int first, int end, int sides, @Nullable RecordSearch search, int number) {
    int from = first;
    int to = end;
    int untested = sides;
    int sorted = page.sortedAxis();
    if (sorted != PackedPage.UNSORTED) {
      PackedColumn keys = page.axis(sorted);
      if ((sides & Window.lowSide(sorted)) != 0) {
        from = firstAbove(keys, Math.nextDown(window.low(sorted)), from, to, search, number);
      }
      if ((sides & Window.highSide(sorted)) != 0) {
        to = firstAbove(keys, window.high(sorted), from, to, search, number);
      }
      untested &= ~(Window.lowSide(sorted) | Window.highSide(sorted));
    }
    selected.setRange(from, to);
    for (int axis = 0; axis < window.dimensions() && selected.size() > 0; axis++) {
      if ((untested & (Window.lowSide(axis) | Window.highSide(axis))) != 0) {
        page.axis(axis).keepWithin(window.low(axis), window.high(axis), selected);
      }
    }
    return selected;
  }

  private static int firstAbove(
      PackedColumn column,
      double bound,
      int from,
      int to,
      @Nullable RecordSearch search,
      int number) {
    SortedKeys keys = column.comparedWith(bound);
    return search == null ? keys.bisect(from, to) : search.firstAbove(number, bound, keys);
  }

  /** Narrows the last selection to what a shape holds. */
  void keepWithin(Shape shape, PackedPage page) {
    int count = selected.size();
    if (count == 0) {
      return;
    }
    candidates.clear();
    page.unpack(selected, Columns.COORDINATES, candidates);
    if (kept.length < count) {
      kept = new int[2 * count];
    }
    for (int i = 0; i < count; i++) {
      kept[i] = i;
    }
    selected.retain(kept, shape.filter(candidates, kept, count));
  }

  void trim() {
    selected = new Selection();
    kept = new int[0];
    candidates.clear();
    candidates.trim();
  }

  /** Roughly the heap that it takes. */
  long bytes() {
    return selected.bytes() + candidates.bytes() + (long) Integer.BYTES * kept.length;
  }
}
