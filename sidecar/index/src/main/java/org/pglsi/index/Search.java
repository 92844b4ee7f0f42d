package org.pglsi.index;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Cursor;
import org.pglsi.index.query.NearestCursor;
import org.pglsi.index.query.OddCursor;
import org.pglsi.index.query.RowEstimate;
import org.pglsi.index.query.WindowCursor;
import org.pglsi.index.store.PageReader;

/**
 * Runs queries on any index of one layout, one query at a time and on one thread. It keeps its
 * buffers from query to query. The window must not change while its query is being read.
 */
public final class Search implements Cursor {
  private static final double[] NO_ORDER = {};
  private static final int COUNT_BATCH = 1024;

  private final EntryLayout layout;
  private final PageReader reader = new PageReader();
  private final Window scope;
  private final double[] origin;
  private final WindowCursor windowCursor;
  private final NearestCursor nearestCursor;
  private Cursor finite;
  private @Nullable OddCursor odd;

  public Search(EntryLayout layout) {
    this.layout = layout;
    this.scope = new Window(layout.dimensions());
    this.origin = new double[layout.dimensions()];
    this.windowCursor = new WindowCursor(layout, reader, scope);
    this.nearestCursor = new NearestCursor(layout, reader, scope, origin);
    this.finite = windowCursor;
  }

  public EntryLayout layout() {
    return layout;
  }

  /** Starts on the entries in a window, in no order. A window of one point is a point query. */
  public void window(IndexVersion index, Window window, boolean exact) {
    clear();
    if (scope.setIntersection(window, index.bounds)) {
      windowCursor.reset(index.file);
      if (scope.isPoint()) {
        index.structure.point(scope, windowCursor);
      } else if (exact) {
        index.structure.window(scope, windowCursor);
      } else {
        index.structure.approximateWindow(scope, windowCursor);
      }
    }
    followWithOdd(index, window, NO_ORDER);
  }

  /**
   * Starts on the entries in a window, nearest to {@code from} first. {@code expected} is how many
   * the caller will probably read; it may read on to the end.
   */
  public void nearest(
      IndexVersion index, double[] from, Window window, int expected, boolean exact) {
    clear();
    boolean finiteOrigin = true;
    for (int axis = 0; axis < origin.length; axis++) {
      origin[axis] = from[axis];
      finiteOrigin &= Double.isFinite(from[axis]);
    }
    if (!finiteOrigin) {
      odd = new OddCursor(index.file, reader, index.contents.pageLists(), window, origin);
      return;
    }
    if (scope.setIntersection(window, index.bounds)) {
      finite = nearestCursor;
      nearestCursor.reset(index.file, scope.relate(index.bounds, 0) != Relation.INSIDE, expected);
      if (exact) {
        index.structure.nearest(nearestCursor);
      } else {
        index.structure.approximateNearest(nearestCursor);
      }
    }
    followWithOdd(index, window, origin);
  }

  /** The number of entries in a window. It reads only the pages that cross the border. */
  public long count(IndexVersion index, Window window) {
    window(index, window, true);
    long count = windowCursor.count();
    if (odd != null) {
      Entries batch = new Entries(layout, 0);
      while (!odd.exhausted()) {
        batch.clear();
        odd.fill(batch, COUNT_BATCH);
        count += batch.size();
      }
    }
    return count;
  }

  /** Estimates a window's entries and pages from the models alone. */
  public static RowEstimate estimate(IndexVersion index, Window window) {
    Window scope = new Window(window.dimensions());
    RowEstimate estimate = new RowEstimate(scope);
    if (scope.setIntersection(window, index.bounds)) {
      index.structure.window(scope, estimate);
    }
    if (!window.isFinite()) {
      estimate.addWhole(index.oddPages);
    }
    return estimate;
  }

  private void followWithOdd(IndexVersion index, Window window, double[] order) {
    if (index.oddPages.size() > 0 && !window.isFinite()) {
      odd = new OddCursor(index.file, reader, List.of(index.oddPages), window, order);
    }
  }

  @Override
  public void fill(Entries out, int wanted) {
    int goal = out.size() + wanted;
    finite.fill(out, wanted);
    if (odd != null) {
      odd.fill(out, goal - out.size());
    }
  }

  @Override
  public boolean exhausted() {
    return finite.exhausted() && (odd == null || odd.exhausted());
  }

  /** The pages that the current query has read so far, of entries and of models. */
  public long pagesRead() {
    return entryPagesRead() + modelPagesRead();
  }

  public long entryPagesRead() {
    return reader.pagesRead();
  }

  /** Each counts once, although the kind holds it decoded. 0 for models in the manifest. */
  public long modelPagesRead() {
    return (long) windowCursor.modelPagesRead() + nearestCursor.modelPagesRead();
  }

  /** Ends the current query, and lets go of its index. */
  public void clear() {
    reader.resetCount();
    windowCursor.reset(null);
    nearestCursor.reset(null, false, 0);
    finite = windowCursor;
    odd = null;
  }
}
