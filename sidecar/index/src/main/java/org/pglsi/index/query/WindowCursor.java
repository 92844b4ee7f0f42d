package org.pglsi.index.query;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.pack.Columns;
import org.pglsi.index.pack.PackedPage;
import org.pglsi.index.pack.Selection;
import org.pglsi.index.shape.Shape;
import org.pglsi.index.store.PageFile;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageReader;
import org.pglsi.index.store.PageRef;

/**
 * The finite entries in a window, and in a shape if there is one. It first collects the pages that
 * a structure offers, then reads them on demand. Pages inside both are decoded untested, and
 * counted unread.
 */
public final class WindowCursor implements Cursor, PageSink {
  /** Among a page's tests, beside the window's sides: the page crosses the shape's border. */
  private static final int BY_SHAPE = PageFilter.ALL_SIDES + 1;

  private static final int AXIS_SHIFT = 16;

  private final PageReader reader;
  private final Window window;
  private final PageFilter filter;
  private final double[] box;
  private final LongSet consulted = new LongSet();

  /** The matches of the last page that did not fit in their batch, from {@link #nextWaiting} on. */
  private final Entries waiting;

  private int nextWaiting;

  /**
   * Two words for each page to read. One is its reference. The other has its tests, which are 0 for
   * a page that is taken whole, and above them the axis and the page's number for its search.
   */
  private long[] plan = new long[128];

  /** For the pages that came with a search. It may be shorter than the plan. */
  private @Nullable RecordSearch[] searches = new RecordSearch[0];

  private int planned;
  private int nextPage;
  private Columns wanted = Columns.ALL;
  private @Nullable PageFile file;
  private @Nullable Shape shape;

  /** The owner sets {@code window} before each {@link #reset}. */
  public WindowCursor(EntryLayout layout, PageReader reader, Window window) {
    this.reader = reader;
    this.window = window;
    this.filter = new PageFilter(layout, window);
    this.box = new double[2 * layout.dimensions()];
    this.waiting = new Entries(layout, 0);
  }

  /** Forgets the last query; the pages offered next are in {@code pages}. */
  public void reset(@Nullable PageFile pages, @Nullable Shape within) {
    file = pages;
    shape = within;
    Arrays.fill(searches, 0, Math.min(planned, searches.length), null);
    planned = 0;
    consulted.clear();
    nextPage = 0;
    waiting.clear();
    nextWaiting = 0;
  }

  /** From now on it may leave the other columns undefined. */
  public void decodeOnly(Columns columns) {
    wanted = columns;
  }

  @Override
  public void consult(long modelPage) {
    consulted.add(~modelPage);
  }

  /** The model pages that the search has used so far. */
  public int modelPagesRead() {
    return consulted.size();
  }

  @Override
  public void offer(PageList pages, int from, int to) {
    offerSorted(pages, from, to, 0, null);
  }

  @Override
  public void offerSorted(
      PageList pages, int from, int to, int axis, @Nullable RecordSearch search) {
    if (2 * (planned + to - from) > plan.length) {
      plan = Arrays.copyOf(plan, 4 * (planned + to - from));
    }
    for (int page = from; page < to; page++) {
      int tests = pages.sidesExceeded(page, window);
      if (tests == Window.APART) {
        continue;
      }
      if (shape != null) {
        reader.checkCancelled();
        Relation relation = shape.relate(pages.copyBox(page, box, 0), 0);
        if (relation == Relation.OUTSIDE) {
          continue;
        }
        tests |= relation == Relation.CROSSING ? BY_SHAPE : 0;
      }
      long details = tests;
      if (search != null && (tests & (Window.lowSide(axis) | Window.highSide(axis))) != 0) {
        if (searches.length <= planned) {
          searches = Arrays.copyOf(searches, plan.length / 2);
        }
        searches[planned] = search;
        details |= ((long) page << Integer.SIZE) | ((long) axis << AXIS_SHIFT);
      }
      plan[2 * planned] = pages.ref(page);
      plan[2 * planned++ + 1] = details;
    }
  }

  @Override
  public void fill(Entries out, int count) {
    int goal = out.size() + count;
    while (file != null && out.size() < goal && !exhausted()) {
      if (nextWaiting < waiting.size()) {
        int stop = Math.min(waiting.size(), nextWaiting + goal - out.size());
        out.addRange(waiting, nextWaiting, stop);
        nextWaiting = stop;
        continue;
      }
      PackedPage page = reader.open(file, plan[2 * nextPage]);
      Selection matches = select(page, nextPage++);
      if (matches.size() > goal - out.size()) {
        waiting.clear();
        nextWaiting = 0;
        page.unpack(matches, wanted, waiting);
      } else if (matches.size() > 0) {
        page.unpack(matches, wanted, out);
      }
    }
  }

  private Selection select(PackedPage page, int step) {
    long details = plan[2 * step + 1];
    // A page of format 3 need not be in the order that its kind keeps today.
    boolean searchable =
        step < searches.length && page.sortedAxis() == (int) details >>> AXIS_SHIFT;
    Selection matches =
        filter.select(
            page,
            (int) details & PageFilter.ALL_SIDES,
            searchable ? searches[step] : null,
            (int) (details >>> Integer.SIZE));
    if (shape != null && (details & BY_SHAPE) != 0) {
      filter.keepWithin(shape, page);
    }
    return matches;
  }

  /** Between batches, forgets the pages that it has read, and lets go of unused room. */
  public void trim() {
    plan = Arrays.copyOfRange(plan, 2 * nextPage, 2 * planned);
    int searched = Math.min(planned, searches.length);
    searches = Arrays.copyOfRange(searches, Math.min(nextPage, searched), searched);
    planned -= nextPage;
    nextPage = 0;
    if (nextWaiting == waiting.size()) {
      waiting.clear();
      nextWaiting = 0;
    }
    waiting.trim();
    filter.trim();
  }

  /** Roughly the heap that it takes. */
  public long bytes() {
    return waiting.bytes()
        + filter.bytes()
        + consulted.bytes()
        + (long) Long.BYTES * plan.length
        + (long) Integer.BYTES * searches.length;
  }

  /** Counts what is left, and so exhausts the cursor. */
  public long count() {
    long count = (long) waiting.size() - nextWaiting;
    nextWaiting = waiting.size();
    while (file != null && nextPage < planned) {
      int step = nextPage++;
      long ref = plan[2 * step];
      count +=
          plan[2 * step + 1] == 0
              ? PageRef.entries(ref)
              : select(reader.open(file, ref), step).size();
    }
    return count;
  }

  @Override
  public boolean exhausted() {
    return nextWaiting == waiting.size() && nextPage == planned;
  }
}
