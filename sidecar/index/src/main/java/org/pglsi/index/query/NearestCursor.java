package org.pglsi.index.query;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Distance;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.kernel.PageKernels;
import org.pglsi.index.pack.Columns;
import org.pglsi.index.pack.PackedColumn;
import org.pglsi.index.pack.PackedPage;
import org.pglsi.index.pack.Selection;
import org.pglsi.index.shape.Shape;
import org.pglsi.index.store.PageFile;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageReader;

/**
 * The finite entries in a window, nearest first. Each batch is a k-nearest search over the entries
 * read but not yet returned and the frontier; both outlive the batch, so no entry is decoded twice.
 */
public final class NearestCursor implements Cursor, Frontier {
  private static final double RETURNED = -1;
  private static final int BYTES_PER_REGION = 48;
  private static final int LEAST_BAND = 12;

  /** A smaller page is decoded sooner than it is cut into parts. */
  private static final int LEAST_BANDS_IN_PAGE = 6;

  /** The unread pages of a tie, which take one place in the frontier and are read one by one. */
  private final class Tie implements Region {
    private final PageList pages;
    private final int end;
    private final double bound;
    private final long part = ~(long) regions.size();
    private int next;

    Tie(PageList pages, int from, int end, double bound) {
      this.pages = pages;
      this.next = from;
      this.end = end;
      this.bound = bound;
    }

    void enqueue() {
      add(this, bound);
    }

    @Override
    public void expand(Frontier owner) {
      read(requireNonNull(file), pages.ref(next++));
      if (next < end) {
        frontier.push(bound, part);
      }
    }
  }

  private final PageReader reader;
  private final Window scope;
  private final double[] origin;

  /** Page references, and complements of positions in {@link #regions}. */
  private final MinHeap frontier = new MinHeap();

  private final List<Region> regions = new ArrayList<>();
  private final LongSet seen = new LongSet();
  private final LongSet consulted = new LongSet();

  /** The batch so far, as positions in the pool. */
  private Shortlist best = new Shortlist();

  private final Entries pool;
  private final PageFilter filter;
  private final double[] oneBox;
  private Columns columns = Columns.ALL;
  private double[] distances = new double[0];
  private int batchSize;
  private int returned;
  private int returnedInPool;
  private boolean filtered;
  private @Nullable PageFile file;
  private @Nullable Shape shape;
  private @Nullable Metric metric;

  /** The owner sets {@code scope} and {@code origin} before each {@link #reset}. */
  public NearestCursor(EntryLayout layout, PageReader reader, Window scope, double[] origin) {
    this.reader = reader;
    this.scope = scope;
    this.origin = origin;
    this.pool = new Entries(layout, 0);
    this.filter = new PageFilter(layout, scope);
    this.oneBox = new double[2 * layout.dimensions()];
  }

  /**
   * Forgets the last query. {@code filtered} says that some entries lie outside the scope, and
   * {@code expected} how many neighbours the first batch will ask for.
   */
  public void reset(@Nullable PageFile pages, boolean filtered, int expected) {
    this.file = pages;
    this.filtered = filtered;
    shape = null;
    metric = null;
    frontier.clear();
    regions.clear();
    seen.clear();
    consulted.clear();
    pool.clear();
    batchSize = Math.max(1, expected);
    best.reset(batchSize);
    returned = 0;
    returnedInPool = 0;
  }

  /** From now on it may leave the payload undefined, unless that is among these. */
  public void decodeOnly(Columns wanted) {
    columns = Columns.rowIdsAnd(true, wanted.payload());
  }

  /** Leaves out what a shape does not hold, until the next {@link #reset}. */
  public void keepWithin(Shape within) {
    shape = within;
    filtered = true;
  }

  /** Orders by chords until the next {@link #reset}. Only a {@link GrowingCap} can seed that. */
  public void measureOn(Sphere surface) {
    measureBy(surface);
  }

  /** Orders by a metric until the next {@link #reset}. The kind's own search cannot seed that. */
  public void measureBy(Metric other) {
    metric = other;
  }

  @Override
  public void fill(Entries out, int wanted) {
    if (file == null || wanted == 0) {
      return;
    }
    batchSize = wanted;
    dropReturned();
    best.reset(wanted);
    best.offer(distances, 0, pool.size());
    while (frontier.size() > 0 && (!best.isFull() || frontier.leastKey() < limit())) {
      long part = frontier.pop();
      if (part < 0) {
        regions.get((int) ~part).expand(this);
      } else {
        read(file, part);
      }
    }
    int count = best.size();
    int[] batch = best.inOrder();
    for (int i = 0; i < count; i++) {
      distances[batch[i]] = RETURNED;
    }
    out.addPicked(pool, batch, 0, count);
    returned += count;
    returnedInPool = count;
  }

  @Override
  public boolean exhausted() {
    return frontier.size() == 0 && pool.size() == returnedInPool;
  }

  /** Between batches, lets go of all that only a batch needs. */
  public void trim() {
    dropReturned();
    pool.trim();
    distances = Arrays.copyOf(distances, pool.size());
    filter.trim();
    best = new Shortlist();
    best.reset(batchSize);
    frontier.trim();
  }

  /** Roughly the heap that it takes. */
  public long bytes() {
    return pool.bytes()
        + filter.bytes()
        + best.bytes()
        + frontier.bytes()
        + seen.bytes()
        + consulted.bytes()
        + (long) Double.BYTES * distances.length
        + (long) BYTES_PER_REGION * regions.size();
  }

  private void dropReturned() {
    int kept = 0;
    for (int i = 0; i < pool.size(); i++) {
      if (distances[i] != RETURNED) {
        pool.set(kept, pool, i);
        distances[kept++] = distances[i];
      }
    }
    pool.resize(kept);
    returnedInPool = 0;
  }

  private void read(PageFile pages, long ref) {
    PackedPage page = reader.open(pages, ref);
    // Later batches mean a long scan, which would come back for the rest of each page.
    if (metric == null
        && returned == 0
        && page.sortedAxis() != PackedPage.UNSORTED
        && page.size() > LEAST_BANDS_IN_PAGE * band()) {
      takeNearOrigin(page, ref);
    } else {
      take(page, 0, page.size());
    }
  }

  /** The entries on each side of the origin's key that are likely to hold most of a batch. */
  private long band() {
    return LEAST_BAND + (long) batchSize;
  }

  /**
   * Takes the entries of a sorted page whose key is within the limit of the origin's. The others
   * wait behind their gap on that axis, and most searches end without them.
   */
  private void takeNearOrigin(PackedPage page, long ref) {
    PackedColumn keys = page.axis(page.sortedAxis());
    double key = origin[page.sortedAxis()];
    int size = page.size();
    int from = keys.comparedWith(key).bisect(0, size);
    int to = from;
    if (!best.isFull()) {
      from = (int) Math.max(0, from - band());
      to = (int) Math.min(size, to + band());
      take(page, from, to);
    }
    double reach = limit();
    boolean bounded = Double.isFinite(Math.abs(key) + reach);
    int first = bounded ? keys.comparedWith(key - reach).bisect(0, from) : 0;
    int end = bounded ? keys.comparedWith(key + reach).bisect(to, size) : size;
    if (from == to) {
      take(page, first, end);
    } else {
      take(page, first, from);
      take(page, to, end);
    }
    if (end - first < size) {
      double below = first > 0 ? key - keys.valueOf(first - 1) : Double.POSITIVE_INFINITY;
      double above = end < size ? keys.valueOf(end) - key : Double.POSITIVE_INFINITY;
      add(later -> takeRest(ref, first, end), Math.min(below, above));
    }
  }

  private void takeRest(long ref, int first, int end) {
    PackedPage page = reader.reopen(requireNonNull(file), ref);
    take(page, 0, first);
    take(page, end, page.size());
  }

  private void take(PackedPage page, int from, int to) {
    if (from == to) {
      return;
    }
    int first = pool.size();
    Selection selected = filter.selectAmong(page, from, to, filtered);
    if (shape != null) {
      filter.keepWithin(shape, page);
    }
    page.unpack(selected, columns, pool);
    if (distances.length < pool.size()) {
      distances = Arrays.copyOf(distances, 2 * pool.size());
    }
    if (metric == null) {
      PageKernels.ACTIVE.distances(pool, first, origin, distances);
    } else {
      metric.distances(pool, first, distances);
    }
    best.offer(distances, first, pool.size());
  }

  @Override
  public double[] origin() {
    return origin;
  }

  @Override
  public Window scope() {
    return scope;
  }

  @Override
  public int wanted() {
    return returned + batchSize;
  }

  @Override
  public int foundWithin(double radius) {
    int found = returned;
    for (int i = 0; i < pool.size(); i++) {
      found += distances[i] <= radius ? 1 : 0;
    }
    return found;
  }

  @Override
  public double limit() {
    return best.limit();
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
    for (int i = from, end; i < to; i = end) {
      end = Math.min(to, pages.tieEnd(i));
      if (!inScope(pages.copyBox(i, oneBox, 0), 0)) {
        continue;
      }
      if (end == i + 1) {
        frontier.push(bound(oneBox, 0), pages.ref(i));
      } else {
        new Tie(pages, i, end, bound(oneBox, 0)).enqueue();
      }
    }
  }

  /** A tie is offered whole, and known by its first page. */
  @Override
  public void offerUnseen(PageList pages, int from, int to) {
    for (int i = from, end; i < to; i = end) {
      int start = pages.tieStart(i);
      end = pages.tieEnd(i);
      if (seen.add(pages.ref(start))) {
        offer(pages, start, end);
      }
    }
  }

  @Override
  public void add(Region region, double bound) {
    frontier.push(bound, ~(long) regions.size());
    regions.add(region);
  }

  @Override
  public void add(Region region, double[] boxes, int box) {
    if (inScope(boxes, box)) {
      add(region, bound(boxes, box));
    }
  }

  @Override
  public void add(Region region, long[] words, int at) {
    add(region, Boxes.load(words, at, oneBox), 0);
  }

  private double bound(double[] boxes, int box) {
    return metric == null ? Distance.toBox(origin, boxes, box) : metric.toBox(boxes, box);
  }

  private boolean inScope(double[] boxes, int box) {
    if (shape != null) {
      reader.checkCancelled();
    }
    return !filtered
        || (scope.relate(boxes, box) != Relation.OUTSIDE
            && (shape == null || shape.relate(boxes, box) != Relation.OUTSIDE));
  }
}
