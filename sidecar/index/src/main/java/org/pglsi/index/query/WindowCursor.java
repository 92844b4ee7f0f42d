package org.pglsi.index.query;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.kernel.PageKernels;
import org.pglsi.index.shape.Shape;
import org.pglsi.index.store.PageFile;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageReader;
import org.pglsi.index.store.PageRef;

/**
 * The finite entries in a window, and in a shape if there is one. It first collects the pages that
 * a structure offers, then reads them on demand. Pages inside both are copied untested, and counted
 * unread.
 */
public final class WindowCursor implements Cursor, PageSink {
  private final PageReader reader;
  private final Window window;
  private final Entries page;
  private final LongSet consulted = new LongSet();
  private int[] matches = new int[0];
  private int matchCount;
  private int nextMatch;

  /** Page references; the complement for a page that crosses a border. */
  private long[] plan = new long[64];

  /** For each page of the plan, a bit for each axis on which its entries need a test. */
  private int[] axesToTest = new int[plan.length];

  private int planned;
  private int nextPage;
  private @Nullable PageFile file;
  private @Nullable Shape shape;

  /** The owner sets {@code window} before each {@link #reset}. */
  public WindowCursor(EntryLayout layout, PageReader reader, Window window) {
    this.reader = reader;
    this.window = window;
    this.page = new Entries(layout, 0);
  }

  /** Forgets the last query; the pages offered next are in {@code pages}. */
  public void reset(@Nullable PageFile pages, @Nullable Shape within) {
    file = pages;
    shape = within;
    planned = 0;
    consulted.clear();
    nextPage = 0;
    matchCount = 0;
    nextMatch = 0;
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
    if (planned + to - from > plan.length) {
      plan = Arrays.copyOf(plan, 2 * (planned + to - from));
      axesToTest = Arrays.copyOf(axesToTest, plan.length);
    }
    double[] boxes = pages.boxes();
    for (int i = from; i < to; i++) {
      Relation relation = window.relate(boxes, i);
      if (shape != null && relation != Relation.OUTSIDE) {
        reader.checkCancelled();
        relation = relation.and(shape.relate(boxes, i));
      }
      if (relation != Relation.OUTSIDE) {
        axesToTest[planned] = relation == Relation.INSIDE ? 0 : window.axesExceeded(boxes, i);
        plan[planned++] = relation == Relation.INSIDE ? pages.ref(i) : ~pages.ref(i);
      }
    }
  }

  @Override
  public void fill(Entries out, int wanted) {
    int goal = out.size() + wanted;
    while (file != null && out.size() < goal && !exhausted()) {
      if (nextMatch < matchCount) {
        int stop = Math.min(matchCount, nextMatch + goal - out.size());
        out.addPicked(page, matches, nextMatch, stop);
        nextMatch = stop;
        continue;
      }
      readPage(file, nextPage++, out, goal - out.size());
    }
  }

  /** Appends a page's matches if they all fit in {@code room}, and else leaves them waiting. */
  private void readPage(PageFile pages, int step, Entries out, int room) {
    long ref = plan[step];
    if (ref >= 0 && PageRef.entries(ref) <= room) {
      reader.read(pages, ref, out);
      return;
    }
    int count = filter(pages, step);
    if (count <= room) {
      reader.readPicked(page, matches, count, out);
    } else {
      reader.readRest(page);
      matchCount = count;
      nextMatch = 0;
    }
  }

  /** Between batches, forgets the pages that it has read, and lets go of unused room. */
  public void trim() {
    plan = Arrays.copyOfRange(plan, nextPage, planned);
    axesToTest = Arrays.copyOfRange(axesToTest, nextPage, planned);
    planned -= nextPage;
    nextPage = 0;
    if (nextMatch == matchCount) {
      page.clear();
      matches = new int[0];
    }
    page.trim();
  }

  /** Roughly the heap that it takes. */
  public long bytes() {
    return page.bytes()
        + consulted.bytes()
        + (long) (Long.BYTES + Integer.BYTES) * plan.length
        + (long) Integer.BYTES * matches.length;
  }

  /** Counts what is left, and so exhausts the cursor. */
  public long count() {
    long count = (long) matchCount - nextMatch;
    nextMatch = matchCount;
    while (file != null && nextPage < planned) {
      int step = nextPage++;
      count += plan[step] >= 0 ? PageRef.entries(plan[step]) : filter(file, step);
    }
    return count;
  }

  @Override
  public boolean exhausted() {
    return nextMatch == matchCount && nextPage == planned;
  }

  /** Reads the coordinates of a page of the plan, and finds its matches. */
  private int filter(PageFile pages, int step) {
    long ref = plan[step];
    page.clear();
    reader.readCoordinates(pages, ref >= 0 ? ref : ~ref, page);
    if (matches.length < page.size()) {
      matches = new int[2 * page.size()];
    }
    int axes = axesToTest[step];
    int count =
        Integer.bitCount(axes) == 1
            ? PageKernels.ACTIVE.filterOn(
                Integer.numberOfTrailingZeros(axes), page, window, matches)
            : PageKernels.ACTIVE.filter(page, window, matches);
    return shape == null || ref >= 0 ? count : shape.filter(page, matches, count);
  }
}
