package org.pglsi.index.ifx;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.pack.SortedKeys;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.query.RecordSearch;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageRef;
import org.pglsi.index.store.Words;

/**
 * Records in the order of one axis, on pages none of which is empty, and the model that predicts a
 * key's record (§5.1.1). The words are {@link #LEAF}, those that the constants name, ints for each
 * page's first record and for the end, and the pages.
 *
 * <p>Of any key with prediction p, at least p − Δ records are below it, and at most p + Δ + 1 are
 * at or below it. So every record is within Δ of its own prediction.
 */
final class Leaf extends NodeBlock implements RecordSearch {
  private static final int AXIS_AT = 1;
  private static final int SEARCH_AT = 2;
  private static final int RECORDS_AT = 3;
  private static final int HALF_LEAST_AT = 4;
  private static final int SLOPE_AT = 5;
  private static final int ERROR_AT = 6;

  /** How much of Δ is allowance for changes, and was not measured. */
  private static final int SLACK_AT = 7;

  private static final int PAGES_AT = 8;
  private static final int STARTS_AT = 9;

  /** Δ is measured again when its slack passes one in so many records. */
  private static final int RECORDS_PER_SLACK = 32;

  /** The pages on each side of the origin that a nearest-first search gets at once. */
  private static final int NEAR_PAGES = 2;

  /** The paper's pDim. */
  private final int axis;

  /** The paper's Δ. */
  private final int error;

  private final LocalSearch search;
  private final Interpolation model;
  private final PageList pages;
  private final double pagesPerRecord;

  Leaf(Block content, int dimensions) {
    super(content);
    this.axis = (int) words[AXIS_AT];
    this.error = (int) words[ERROR_AT];
    this.search = LocalSearch.STORED.get((int) words[SEARCH_AT]);
    this.model = new Interpolation(real(HALF_LEAST_AT), real(SLOPE_AT), (int) words[RECORDS_AT]);
    int count = (int) words[PAGES_AT];
    this.pages = PageList.in(words, STARTS_AT + Words.forHalves(count + 1), count, dimensions);
    this.pagesPerRecord = (double) count / Math.max(1, records());
  }

  /** {@code error} must hold for {@code line}, and includes {@code slack}. */
  static Leaf of(
      PageList pages, int axis, Interpolation line, int error, int slack, IfxSettings settings) {
    int[] starts = new int[pages.size() + 1];
    for (int page = 0; page < pages.size(); page++) {
      starts[page + 1] = starts[page] + PageRef.entries(pages.ref(page));
    }
    int pageWords = pages.size() * PageList.wordsPerPage(settings.dimensions());
    Words words =
        new Words(STARTS_AT + Words.forHalves(starts.length) + pageWords)
            .add(LEAF)
            .add(axis)
            .add(LocalSearch.STORED.indexOf(settings.search()))
            .add(starts[pages.size()])
            .addReal(line.halfLeast())
            .addReal(line.slope())
            .add(error)
            .add(slack)
            .add(pages.size())
            .addInts(starts)
            .addPages(pages);
    return new Leaf(new Block(words.finish()), settings.dimensions());
  }

  /** All its words are 0. */
  static Leaf empty(int dimensions) {
    return new Leaf(new Block(new long[STARTS_AT + 1]), dimensions);
  }

  /** Fits the line to some pages and measures Δ, for which {@code read} gives a page's entries. */
  static Leaf measured(PageList pages, int axis, IntFunction<Entries> read, IfxSettings settings) {
    Interpolation line = Interpolation.through(pages, axis);
    int error = 0;
    for (int page = 0, first = 0; page < pages.size(); page++) {
      Entries entries = read.apply(page);
      double[] keys = Arrays.copyOf(entries.axis(axis), entries.size());
      // A page of format 3 may be in any order.
      Arrays.sort(keys);
      error = Math.max(error, line.largestError(keys, first));
      first += keys.length;
    }
    return of(pages, axis, line, error, 0, settings);
  }

  /**
   * The leaf on its pages after an update. An insert or a delete moves a record by at most one
   * place, so the old line holds with a wider Δ, and the pages are read only now and then.
   */
  Leaf updated(PageList changed, int inserts, IntFunction<Entries> read, IfxSettings settings) {
    int count = (int) changed.entries();
    int shift = Math.max(inserts, records() + inserts - count);
    int slack = (int) words[SLACK_AT] + shift;
    return slack > count / RECORDS_PER_SLACK
        ? measured(changed, axis, read, settings)
        : of(changed, axis, model, error + shift, slack, settings);
  }

  PageList pages() {
    return pages;
  }

  int axis() {
    return axis;
  }

  Interpolation model() {
    return model;
  }

  int error() {
    return error;
  }

  int records() {
    return model.records();
  }

  /** The number of a page's first record. */
  private int startOf(int page) {
    return Words.intAt(words, STARTS_AT, page);
  }

  /** Pages are about equally full, so a proportion all but finds a record's page. */
  private int pageOf(int record) {
    int page = (int) (record * pagesPerRecord);
    while (startOf(page) > record) {
      page--;
    }
    while (startOf(page + 1) <= record) {
      page++;
    }
    return page;
  }

  /**
   * The page of the first record at or above {@code key}, or else the number of pages. The leaf
   * must not be empty.
   *
   * <p>This is the local search until it needs a page's keys. A page's box has its first and its
   * last key, so on every page but the one sought a probe settles all records unread.
   */
  int firstPage(double key) {
    int guess = model.predict(key);
    int low = Math.max(0, guess - search.reach(error, records()));
    int high = Math.min(records(), guess + search.reach(error, records()) + 1);
    for (int probe = guess; ; probe = search.nextProbe(guess, low, high)) {
      int page = pageOf(probe);
      if (pages.high(page, axis) < key) {
        low = startOf(page + 1);
        if (low >= high) {
          return page + 1;
        }
      } else {
        high = startOf(page);
        if (low >= high || pages.low(page, axis) < key) {
          return page;
        }
      }
    }
  }

  /** The page after the last with a key at or below {@code key}. The leaf must not be empty. */
  int endPage(double key) {
    int page = firstPage(Math.nextUp(key));
    return page < pages.size() && pages.low(page, axis) <= key ? page + 1 : page;
  }

  /** The rest of the local search, on the page that {@link #firstPage} has entered. */
  @Override
  public int firstAbove(int page, double bound, SortedKeys keys) {
    int reach = search.reach(error, records());
    return search.firstAbove(keys, model.predict(bound) - startOf(page), reach);
  }

  /** §5.3.2: finds the first record of the window's range, and goes on to its upper limit. */
  void window(Window window, PageSink sink) {
    if (records() == 0) {
      return;
    }
    int from = firstPage(window.low(axis));
    int to = from;
    while (to < pages.size() && pages.low(to, axis) <= window.high(axis)) {
      to++;
    }
    sink.offerSorted(pages, from, to, axis, this);
  }

  @Override
  void descend(Window window, PageSink sink, LeafSearch inLeaf) {
    inLeaf.search(this, window, sink);
  }

  @Override
  void approach(Frontier frontier) {
    expand(frontier);
  }

  /** Offers the pages around the origin's key. The others wait behind their gap on the axis. */
  @Override
  public void expand(Frontier frontier) {
    if (records() == 0) {
      return;
    }
    double key = frontier.origin()[axis];
    int home = firstPage(key);
    int from = Math.max(0, home - NEAR_PAGES);
    int to = Math.min(pages.size(), home + NEAR_PAGES + 1);
    frontier.offer(pages, from, to);
    if (to - from < pages.size()) {
      double below = from > 0 ? key - pages.high(from - 1, axis) : Double.POSITIVE_INFINITY;
      double above = to < pages.size() ? pages.low(to, axis) - key : Double.POSITIVE_INFINITY;
      frontier.add(
          later -> {
            later.offer(pages, 0, from);
            later.offer(pages, to, pages.size());
          },
          Math.min(below, above));
    }
  }

  @Override
  public Totals totals() {
    return Totals.ofLeaf(records(), error);
  }

  @Override
  public void includeIn(double[] boxes, int box) {
    pages.includeIn(boxes, box);
  }

  @Override
  public void forEachLeaf(Consumer<Leaf> action) {
    if (records() > 0) {
      action.accept(this);
    }
  }
}
