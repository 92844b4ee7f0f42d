package org.pglsi.index;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.pack.Columns;
import org.pglsi.index.query.Cursor;
import org.pglsi.index.query.Filter;
import org.pglsi.index.query.GrowingCap;
import org.pglsi.index.query.GrowingWindow;
import org.pglsi.index.query.NearestCursor;
import org.pglsi.index.query.OddCursor;
import org.pglsi.index.query.PlaneBox;
import org.pglsi.index.query.RowEstimate;
import org.pglsi.index.query.ShapePages;
import org.pglsi.index.query.Sphere;
import org.pglsi.index.query.SphereBox;
import org.pglsi.index.query.WindowCursor;
import org.pglsi.index.shape.Shape;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageReader;

/**
 * Runs queries on any index of one layout, one query at a time and on one thread. It keeps its
 * buffers from query to query. The window or filter must not change while its query is being read.
 */
public final class Search implements Cursor {
  private static final double[] NO_ORDER = {};

  private final EntryLayout layout;
  private final PageReader reader;
  private final Window scope;
  private final Filter plain;
  private final double[] origin;
  private final WindowCursor windowCursor;
  private final NearestCursor nearestCursor;
  private Cursor finite;
  private @Nullable OddCursor odd;

  public Search(EntryLayout layout) {
    this(layout, () -> {});
  }

  /** {@code checkCancelled} runs for each page, and ends the query by throwing. */
  public Search(EntryLayout layout, Runnable checkCancelled) {
    this.layout = layout;
    this.reader = new PageReader(checkCancelled);
    this.scope = new Window(layout.dimensions());
    this.plain = new Filter(scope);
    this.origin = new double[layout.dimensions()];
    this.windowCursor = new WindowCursor(layout, reader, scope);
    this.nearestCursor = new NearestCursor(layout, reader, scope, origin);
    this.finite = windowCursor;
  }

  public EntryLayout layout() {
    return layout;
  }

  /**
   * Says which columns the next queries need. They may leave the others undefined in the entries
   * that they append. At first all are wanted.
   */
  public void decodeOnly(Columns wanted) {
    windowCursor.decodeOnly(wanted);
    nearestCursor.decodeOnly(wanted);
  }

  /** Starts on the entries in a window, in no order. A window of one point is a point query. */
  public void window(IndexVersion index, Window window, boolean exact) {
    select(index, plain.set(window, null, false), exact);
  }

  /** Starts on the entries that pass a filter, in no order. With a shape it is always exact. */
  public void select(IndexVersion index, Filter filter, boolean exact) {
    clear();
    if (filter.findScope(index.bounds, scope)) {
      Shape shape = filter.shape();
      windowCursor.reset(index.file, shape);
      if (shape != null) {
        ShapePages.find(
            shape,
            scope,
            (part, sink) -> {
              reader.checkCancelled();
              index.structure.window(part, sink);
            },
            windowCursor);
      } else if (scope.isPoint()) {
        index.structure.point(scope, windowCursor);
      } else if (exact) {
        index.structure.window(scope, windowCursor);
      } else {
        index.structure.approximateWindow(scope, windowCursor);
      }
    }
    followWithOdd(index, filter, NO_ORDER);
  }

  /**
   * Starts on the entries in a window, nearest to {@code from} first. {@code expected} is how many
   * the caller will probably read; it may read on to the end.
   */
  public void nearest(
      IndexVersion index, double[] from, Window window, int expected, boolean exact) {
    nearest(index, from, plain.set(window, null, false), expected, exact);
  }

  /** As for a window. With a shape it is always exact. */
  public void nearest(
      IndexVersion index, double[] from, Filter filter, int expected, boolean exact) {
    clear();
    if (!setOrigin(from)) {
      scanAll(index, filter, origin);
    } else if (startNearest(index, filter, expected)) {
      if (exact || filter.shape() != null) {
        index.structure.nearest(nearestCursor);
      } else {
        index.structure.approximateNearest(nearestCursor);
      }
    }
    followWithOdd(index, filter, origin);
  }

  /**
   * As {@link #nearest}, where the two axes are degrees of longitude and latitude. Entries that are
   * not finite come last, and among them those with a NULL.
   */
  public void nearestOnSphere(IndexVersion index, double[] from, Filter filter, int expected) {
    clear();
    if (!setOrigin(from)) {
      scanAll(index, filter, NO_ORDER);
    } else if (startNearest(index, filter, expected)) {
      Sphere sphere = new Sphere(from[0], from[1]);
      nearestCursor.measureOn(sphere);
      GrowingCap.start(
          nearestCursor, sphere, index.bounds, index.entries(), index.structure::window);
    }
    followWithOdd(index, filter, NO_ORDER);
  }

  /**
   * As {@link #nearest} in two dimensions, by the distance from a finite box: its lows and then its
   * highs. Entries that are not finite come last, and among them those with a NULL.
   */
  public void nearestToBox(IndexVersion index, double[] box, Filter filter, int expected) {
    clear();
    if (startNearest(index, filter, expected)) {
      PlaneBox from = new PlaneBox(box);
      double span = Math.max(scope.high(0) - scope.low(0), scope.high(1) - scope.low(1));
      nearestCursor.measureBy(from);
      // So wide a strip along a line through evenly spread entries would hold those expected.
      double strip = span * Math.max(1, expected) / (double) index.entries();
      GrowingWindow.start(nearestCursor, from, strip, index.structure::window);
    }
    followWithOdd(index, filter, NO_ORDER);
  }

  /** As {@link #nearestToBox} on a sphere. The box's longitudes may run past 180. */
  public void nearestToBoxOnSphere(IndexVersion index, double[] box, Filter filter, int expected) {
    clear();
    if (startNearest(index, filter, expected)) {
      SphereBox from = new SphereBox(box);
      nearestCursor.measureBy(from);
      GrowingCap.start(nearestCursor, from, index.bounds, index.entries(), index.structure::window);
    }
    followWithOdd(index, filter, NO_ORDER);
  }

  /** Returns whether the origin is finite. */
  private boolean setOrigin(double[] from) {
    boolean finiteOrigin = true;
    for (int axis = 0; axis < origin.length; axis++) {
      origin[axis] = from[axis];
      finiteOrigin &= Double.isFinite(from[axis]);
    }
    return finiteOrigin;
  }

  /** Readies the nearest cursor for seeding, unless no finite entry can pass. */
  private boolean startNearest(IndexVersion index, Filter filter, int expected) {
    if (!filter.findScope(index.bounds, scope)) {
      return false;
    }
    finite = nearestCursor;
    nearestCursor.reset(index.file, scope.relate(index.bounds, 0) != Relation.INSIDE, expected);
    Shape shape = filter.shape();
    if (shape != null) {
      nearestCursor.keepWithin(shape);
    }
    return true;
  }

  /** The number of entries in a window. It reads only the pages that cross the border. */
  public long count(IndexVersion index, Window window) {
    return count(index, plain.set(window, null, false));
  }

  /** The number of entries that pass a filter. It reads only the pages that cross a border. */
  public long count(IndexVersion index, Filter filter) {
    select(index, filter, true);
    return windowCursor.count() + (odd == null ? 0 : odd.count());
  }

  /** Estimates a window's entries and pages from the models alone. */
  public static RowEstimate estimate(IndexVersion index, Window window) {
    return estimate(index, new Filter(window));
  }

  /** Estimates a filter's entries and pages from the models alone. */
  public static RowEstimate estimate(IndexVersion index, Filter filter) {
    Window scope = new Window(filter.window().dimensions());
    Shape shape = filter.shape();
    RowEstimate estimate = new RowEstimate(scope, shape);
    long finiteEntries = index.entries() - index.oddPages.entries();
    if (filter.findScope(index.bounds, scope)
        && !index.contents.sample().addTo(estimate, scope, shape, finiteEntries)) {
      if (shape == null) {
        index.structure.window(scope, estimate);
      } else {
        ShapePages.find(shape, scope, index.structure::window, estimate);
      }
    }
    // Odd entries that need a test are taken to pass as often as the finite ones do.
    double share = finiteEntries == 0 ? 0.5 : estimate.rows() / (double) finiteEntries;
    for (OddPages.Group group : index.oddPages.groups()) {
      Relation relation = filter.relate(group.pattern());
      if (relation != Relation.OUTSIDE) {
        estimate.add(
            group.pageCount(),
            (double) group.entries() * (relation == Relation.INSIDE ? 1 : share));
      }
    }
    return estimate;
  }

  /** No model helps with an origin that is not finite, so the finite entries go the odd way too. */
  private void scanAll(IndexVersion index, Filter filter, double[] order) {
    List<PageList> lists = new ArrayList<>();
    index.structure.forEachPageList(lists::add);
    odd = new OddCursor(index.file, reader, filter, order);
    odd.add(PageList.concat(lists), 0);
  }

  private void followWithOdd(IndexVersion index, Filter filter, double[] order) {
    List<OddPages.Group> groups = index.oddPages.groups();
    for (int i = 0; i < groups.size(); i++) {
      OddPages.Group group = groups.get(i);
      if (filter.relate(group.pattern()) != Relation.OUTSIDE) {
        if (odd == null) {
          odd = new OddCursor(index.file, reader, filter, order);
        }
        odd.add(group.pages(), group.pattern());
      }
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

  /** The blocks that the kind reports, each once. Only FHSIE, whose paper counts them, does. */
  public long modelPagesRead() {
    return (long) windowCursor.modelPagesRead() + nearestCursor.modelPagesRead();
  }

  /** Lets go of the buffers that the current query does not need to go on. */
  public void trim() {
    reader.trim();
    windowCursor.trim();
    nearestCursor.trim();
  }

  /** Roughly the heap that its buffers take. */
  public long bytes() {
    return reader.bytes()
        + windowCursor.bytes()
        + nearestCursor.bytes()
        + (odd == null ? 0 : odd.bytes());
  }

  /** Ends the current query, and lets go of its index. */
  public void clear() {
    reader.resetCount();
    windowCursor.reset(null, null);
    nearestCursor.reset(null, false, 0);
    finite = windowCursor;
    odd = null;
  }
}
