package org.pglsi.index.query;

import java.util.ArrayList;
import java.util.List;
import org.pglsi.index.data.Coordinates;
import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.OddPattern;
import org.pglsi.index.data.Relation;
import org.pglsi.index.store.PageFile;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageReader;

/**
 * The slow path for what no model places: entries, or an origin, with a NULL, NaN or infinite
 * coordinate. Such a distance is +∞, NaN or NULL, so a pass for each puts the entries in order
 * without holding them.
 */
public final class OddCursor implements Cursor {
  private static final long INFINITE = Coordinates.rank(Double.POSITIVE_INFINITY);
  private static final long NAN = Coordinates.rank(Double.NaN);
  private static final long ANY_DISTANCE = 0;

  /** One reading of some pages, for the entries whose distance has this rank. */
  private record Pass(PageList pages, boolean tested, long rank) {}

  private final PageFile file;
  private final PageReader reader;
  private final Filter filter;
  private final double[] origin;
  private final Entries page;
  private final List<Pass> passes = new ArrayList<>();
  private int infinitePasses;
  private long listBytes;

  // The next page to read, and the pass of the page in hand.
  private int nextPass;
  private int nextPage;
  private int pass;
  private int nextEntry;

  /** An {@code origin} of no dimensions asks for the order in which pages are added. */
  public OddCursor(PageFile file, PageReader reader, Filter filter, double[] origin) {
    this.file = file;
    this.reader = reader;
    this.filter = filter;
    this.origin = origin;
    this.page = new Entries(file.layout(), 0);
  }

  /** Adds pages of one {@link OddPattern}, before any reading. Those with a NULL must come last. */
  public void add(PageList pages, int pattern) {
    Relation relation = filter.relate(pattern);
    if (relation == Relation.OUTSIDE || pages.size() == 0) {
      return;
    }
    if (pattern == 0) {
      listBytes += (long) Long.BYTES * pages.size() * PageList.wordsPerPage(page.dimensions());
    }
    boolean tested = relation == Relation.CROSSING;
    if (origin.length == 0 || OddPattern.hasNull(pattern)) {
      passes.add(new Pass(pages, tested, ANY_DISTANCE));
    } else {
      passes.add(infinitePasses++, new Pass(pages, tested, INFINITE));
      passes.add(new Pass(pages, tested, NAN));
    }
  }

  @Override
  public void fill(Entries out, int wanted) {
    int goal = out.size() + wanted;
    while (out.size() < goal && !exhausted()) {
      if (nextEntry == page.size()) {
        readNextPage();
      } else {
        int entry = nextEntry++;
        if (matches(entry)) {
          out.addRange(page, entry, entry + 1);
        }
      }
    }
  }

  /** Counts the entries of an unread cursor with no order, and so exhausts it. */
  public long count() {
    long count = 0;
    while (nextPass < passes.size()) {
      if (passes.get(nextPass).tested()) {
        for (readNextPage(); nextEntry < page.size(); nextEntry++) {
          count += matches(nextEntry) ? 1 : 0;
        }
      } else {
        count += passes.get(nextPass++).pages().entries();
      }
    }
    return count;
  }

  /** Roughly the heap that it takes. The list of the finite entries' pages is its own copy. */
  public long bytes() {
    return page.bytes() + listBytes;
  }

  private void readNextPage() {
    pass = nextPass;
    PageList pages = passes.get(pass).pages();
    page.clear();
    nextEntry = 0;
    reader.read(file, pages.ref(nextPage++), page);
    if (nextPage == pages.size()) {
      nextPass++;
      nextPage = 0;
    }
  }

  private boolean matches(int entry) {
    Pass current = passes.get(pass);
    return (!current.tested() || filter.holds(page, entry))
        && (current.rank() == ANY_DISTANCE
            || current.rank() == Coordinates.rank(Distance.between(origin, page, entry)));
  }

  @Override
  public boolean exhausted() {
    return nextPass == passes.size() && nextEntry == page.size();
  }
}
