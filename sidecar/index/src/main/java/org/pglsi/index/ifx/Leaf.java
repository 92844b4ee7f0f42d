package org.pglsi.index.ifx;

import java.util.function.Consumer;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageList;

/**
 * A run of pages in the order of one axis, with the model that finds a key's page (§5.1.1). No page
 * is empty, and no key on a page is above one on the next.
 */
final class Leaf implements Node {
  /** The pages on each side of the origin that a nearest-first search gets at once. */
  private static final int NEAR_PAGES = 2;

  private final PageList pages;
  private final double[] boxes;
  private final int dimensions;
  private final LocalSearch search;
  private final Interpolation model;
  private final int entries;

  /** The paper's pDim. */
  private final int axis;

  /** The paper's Δ, in pages: no entry is further than this from its predicted page. */
  private final int error;

  private final Frontier.Region farPages = this::offerFarPages;

  /** Fits the model and measures its error, so both are fresh after every update. */
  Leaf(PageList pages, int axis, IfxSettings settings) {
    this.pages = pages;
    this.boxes = pages.boxes();
    this.axis = axis;
    this.dimensions = settings.dimensions();
    this.search = settings.search();
    this.entries = (int) pages.entries();
    int count = pages.size();
    this.model =
        count == 0
            ? Interpolation.between(0, 0, 1)
            : Interpolation.between(least(0), greatest(count - 1), count);
    // The model is monotone, so a page's worst entries are its least and its greatest.
    int worst = 0;
    for (int page = 0; page < count; page++) {
      worst = Math.max(worst, page - model.predict(least(page)));
      worst = Math.max(worst, model.predict(greatest(page)) - page);
    }
    this.error = worst;
  }

  static Leaf empty(IfxSettings settings) {
    return new Leaf(PageList.EMPTY, 0, settings);
  }

  PageList pages() {
    return pages;
  }

  int axis() {
    return axis;
  }

  int error() {
    return error;
  }

  private double least(int page) {
    return boxes[2 * dimensions * page + axis];
  }

  private double greatest(int page) {
    return boxes[2 * dimensions * page + dimensions + axis];
  }

  /** The first page with a key at or above {@code key}. The leaf must not be empty. */
  int firstPage(double key) {
    return search.firstAbove(
        boxes, dimensions + axis, 2 * dimensions, Math.nextDown(key), model.predict(key), error);
  }

  /** The page after the last with a key at or below {@code key}. The leaf must not be empty. */
  int endPage(double key) {
    return search.firstAbove(boxes, axis, 2 * dimensions, key, model.predict(key), error);
  }

  @Override
  public double[] boxes() {
    return boxes;
  }

  @Override
  public long entries() {
    return entries;
  }

  @Override
  public int height() {
    return 0;
  }

  @Override
  public void window(Window window, PageSink sink) {
    if (entries > 0) {
      sink.offer(pages, firstPage(window.low(axis)), endPage(window.high(axis)));
    }
  }

  @Override
  public void offerAll(PageSink sink) {
    sink.offer(pages, 0, pages.size());
  }

  /** Offers the pages around the origin's key. The others wait behind their gap on the axis. */
  @Override
  public void expand(Frontier frontier) {
    if (entries == 0) {
      return;
    }
    double key = frontier.origin()[axis];
    int home = firstPage(key);
    int from = nearFrom(home);
    int to = nearTo(home);
    frontier.offer(pages, from, to);
    if (to - from < pages.size()) {
      double below = from > 0 ? key - greatest(from - 1) : Double.POSITIVE_INFINITY;
      double above = to < pages.size() ? least(to) - key : Double.POSITIVE_INFINITY;
      frontier.add(farPages, Math.min(below, above));
    }
  }

  private void offerFarPages(Frontier frontier) {
    int home = firstPage(frontier.origin()[axis]);
    frontier.offer(pages, 0, nearFrom(home));
    frontier.offer(pages, nearTo(home), pages.size());
  }

  private static int nearFrom(int home) {
    return Math.max(0, home - NEAR_PAGES);
  }

  private int nearTo(int home) {
    return Math.min(pages.size(), home + NEAR_PAGES + 1);
  }

  @Override
  public void forEachLeaf(Consumer<Leaf> action) {
    action.accept(this);
  }

  @Override
  public void write(ModelOutput out) {
    out.writeInt(axis);
    pages.write(out);
  }
}
