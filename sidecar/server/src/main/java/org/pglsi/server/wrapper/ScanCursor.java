package org.pglsi.server.wrapper;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.pglsi.index.IndexVersion;
import org.pglsi.index.Mark;
import org.pglsi.index.Search;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Filter;
import org.pglsi.index.shape.Shape;
import org.pglsi.server.monitor.ConnectionCounters;
import org.pglsi.server.monitor.Count;
import org.pglsi.server.protocol.Batch;
import org.pglsi.server.protocol.Result;
import org.pglsi.server.protocol.Scan;
import org.pglsi.server.registry.OpenIndex;

/**
 * One scan at a time of any index of one entry format, with buffers that outlive it. The scan sees
 * the version that {@link #open} takes, until {@link #close} gives it up; nothing else does either.
 */
final class ScanCursor implements Result {
  /**
   * The most scans that one cursor's buffers serve. They only grow, so replacing them gives back
   * what a huge query took on a busy connection.
   */
  private static final int MAX_SCANS = 1 << 14;

  /** The heap that a cursor's objects and its search's take, without their buffers. */
  private static final int FIXED_BYTES = 2048;

  /** The heap for each bound in a list of boxes, where each box is held as two windows. */
  private static final int BYTES_PER_BOUND = 64;

  private final ConnectionCounters counters;
  private final Search search;
  private final Window window;
  private final Filter filter;
  private final double[] origin;
  private final Entries batch;

  private @Nullable OpenIndex index;
  private @Nullable IndexVersion version;
  private Mark mark = Mark.START;
  private boolean nearest;
  private boolean onSphere;
  private double[] originBox = {};
  private boolean exact;
  private int limit;
  private int enforced;
  private int columns;
  private int capacity;
  private long total;
  private boolean last;

  /** Whether the search stands where the client has read to. Counting uses a search up. */
  private boolean started;

  /**
   * Pages read by this scan's earlier searches, and by all its searches as of the current batch.
   */
  private long earlierPages;

  private long pages;

  /** Whether the batch, or else the failure, was made ahead and waits to be fetched. */
  private boolean prepared;

  private @Nullable Throwable failure;

  /** Whether the last count had few enough matches to send them, as the next then probably has. */
  private boolean smallCounts = true;

  private int scans;
  private long boxBytes;
  private long measuredBytes;

  /** Set during a read, so it stays set after one that failed and left the buffers in any state. */
  private boolean inconsistent;

  ScanCursor(EntryLayout format, ConnectionCounters counters, Runnable checkCancelled) {
    this.counters = counters;
    this.search = new Search(format, checkCancelled);
    this.window = new Window(format.dimensions());
    this.filter = new Filter(window);
    this.origin = new double[format.dimensions()];
    this.batch = new Entries(format, 0);
  }

  boolean suits(EntryLayout format) {
    return batch.layout().dimensions() == format.dimensions()
        && batch.layout().payloadBytes() == format.payloadBytes();
  }

  /** Whether these buffers may serve another scan. */
  boolean isReusable() {
    return !inconsistent && scans < MAX_SCANS;
  }

  /** Starts a scan, and makes its first batch. */
  void open(OpenIndex index, Scan scan, @Nullable Shape shape, int columns, int rows) {
    this.version = index.usable().acquire();
    this.mark = version.mark();
    this.index = index;
    this.columns = columns;
    search.decodeOnly(Batch.decodedFor(columns));
    scan.copyWindow(window);
    filter.set(window, shape, scan.keepsOdd());
    scan.copyOrigin(origin);
    nearest = scan.isNearest();
    onSphere = scan.isOnSphere();
    originBox = scan.originBox();
    exact = scan.isExact();
    limit = scan.limit();
    enforced = scan.enforced();
    capacity = Batch.capacity(batch.layout(), columns);
    boxBytes = (long) BYTES_PER_BOUND * scan.boxes().length;
    total = 0;
    earlierPages = 0;
    pages = 0;
    started = false;
    scans++;
    read(rows, scan.isCount());
  }

  /** Makes the next batch, unless it is prepared. */
  void fetch(int rows) {
    if (failure != null) {
      throw failure instanceof RuntimeException e ? e : new IllegalStateException(failure);
    }
    if (!prepared) {
      read(rows, false);
    }
    prepared = false;
  }

  void prefetch(int rows) {
    prepared = true;
    try {
      read(rows, false);
    } catch (RuntimeException | Error e) {
      failure = e;
    }
  }

  /** Measures the heap that it keeps, and returns how much that has grown. */
  long measure() {
    long before = measuredBytes;
    measuredBytes = FIXED_BYTES + search.bytes() + batch.bytes() + boxBytes;
    return measuredBytes - before;
  }

  long measuredBytes() {
    return measuredBytes;
  }

  /** Lets go of the search's spare buffers. After a failed read they are in no state for that. */
  void trimSearch() {
    if (!inconsistent) {
      inconsistent = true;
      search.trim();
      inconsistent = false;
    }
  }

  /** Does {@link #trimSearch}, and also frees a batch that has been sent. */
  void trim() {
    try {
      trimSearch();
      if (!prepared) {
        batch.clear();
      }
      batch.trim();
    } catch (OutOfMemoryError e) {
      failure = e;
    }
  }

  /** Ends the scan. Its last batch stays readable until the next {@link #open}. */
  void close() {
    search.clear();
    filter.set(window, null, false);
    if (version != null) {
      version.release();
      version = null;
    }
    index = null;
    boxBytes = 0;
    prepared = false;
    failure = null;
  }

  private void read(int rows, boolean counting) {
    inconsistent = true;
    try {
      if (counting) {
        count(Math.min(rows, capacity));
      } else {
        fill(Math.min(rows, capacity));
      }
      long before = pages;
      pages = earlierPages + search.pagesRead();
      counters.add(Count.PAGES_READ, pages - before);
      inconsistent = false;
    } catch (RuntimeException | InternalError e) {
      requireNonNull(index).throwIfUnusable(e);
      throw e;
    }
  }

  private void fill(int rows) {
    if (!started) {
      earlierPages += search.pagesRead();
      int expected = limit > 0 ? limit : rows;
      if (originBox.length > 0 && onSphere) {
        search.nearestToBoxOnSphere(requireNonNull(version), originBox, filter, expected);
      } else if (originBox.length > 0) {
        search.nearestToBox(requireNonNull(version), originBox, filter, expected);
      } else if (onSphere) {
        search.nearestOnSphere(requireNonNull(version), origin, filter, expected);
      } else if (nearest) {
        search.nearest(requireNonNull(version), origin, filter, expected, exact);
      } else {
        search.select(requireNonNull(version), filter, exact);
      }
      started = true;
    }
    batch.clear();
    search.fill(batch, rows);
    last = search.exhausted();
  }

  /**
   * Finds the total, and the matches too if there are at most {@code rows}. Reading first suits few
   * matches and counting first suits many; only a wrong guess runs the query twice.
   */
  private void count(int rows) {
    if (smallCounts && rows > 0) {
      fill(rows + 1);
      if (batch.size() <= rows) {
        total = batch.size();
        return;
      }
    }
    earlierPages += search.pagesRead();
    total = search.count(requireNonNull(version), filter);
    started = false;
    smallCounts = total <= rows;
    batch.clear();
    if (smallCounts && total > 0) {
      fill((int) total);
    }
    last = smallCounts;
  }

  @Override
  public boolean isLast() {
    return last;
  }

  @Override
  public int enforced() {
    return enforced;
  }

  @Override
  public long pages() {
    return pages;
  }

  @Override
  public long total() {
    return total;
  }

  @Override
  public Mark mark() {
    return mark;
  }

  @Override
  public int columns() {
    return columns;
  }

  @Override
  public Entries batch() {
    return batch;
  }
}
