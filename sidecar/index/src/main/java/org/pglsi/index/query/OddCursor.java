package org.pglsi.index.query;

import java.util.List;
import org.pglsi.index.data.Coordinates;
import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.PageFile;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageReader;

/**
 * The slow path for what no model places: entries, or an origin, with a NULL, NaN or infinite
 * coordinate. It tests every entry of its pages. Such a distance is +∞, NaN or NULL, so three
 * passes put the entries in order without holding them.
 */
public final class OddCursor implements Cursor {
  private static final long[] DISTANCE_RANKS = {
    Coordinates.rank(Double.POSITIVE_INFINITY),
    Coordinates.rank(Double.NaN),
    Coordinates.rank(Coordinates.NULL)
  };

  private final PageFile file;
  private final PageReader reader;
  private final PageList pages;
  private final Window window;
  private final double[] origin;
  private final Entries page;
  private final int reads;
  private int nextRead;
  private int nextEntry;

  /** An {@code origin} of no dimensions asks for no order. */
  public OddCursor(
      PageFile file, PageReader reader, List<PageList> pages, Window window, double[] origin) {
    this.file = file;
    this.reader = reader;
    this.pages = PageList.concat(pages);
    this.window = window;
    this.origin = origin;
    this.page = new Entries(file.layout(), 0);
    this.reads = this.pages.size() * (origin.length == 0 ? 1 : DISTANCE_RANKS.length);
  }

  @Override
  public void fill(Entries out, int wanted) {
    int goal = out.size() + wanted;
    while (out.size() < goal && !exhausted()) {
      if (nextEntry == page.size()) {
        page.clear();
        nextEntry = 0;
        reader.read(file, pages.ref(nextRead++ % pages.size()), page);
      } else {
        int entry = nextEntry++;
        if (window.contains(page, entry) && belongsToPass(entry)) {
          out.addRange(page, entry, entry + 1);
        }
      }
    }
  }

  private boolean belongsToPass(int entry) {
    return origin.length == 0
        || Coordinates.rank(Distance.between(origin, page, entry))
            == DISTANCE_RANKS[(nextRead - 1) / pages.size()];
  }

  @Override
  public boolean exhausted() {
    return nextRead == reads && nextEntry == page.size();
  }
}
