package org.pglsi.index.rsmi;

import org.pglsi.index.data.Window;
import org.pglsi.index.query.Frontier;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.PageList;

/**
 * The approximate nearest-neighbour query (Algorithm 3), as the region outside a window that grows
 * around the origin. Its bound is the distance to the window's nearest side, so the search ends
 * when the k-th neighbour is nearer than that, and goes on from here when more are wanted.
 *
 * <p>Unlike the shared cube of {@code GrowingWindow}, it has a width per axis, as in the paper, and
 * runs on a window query that may miss pages.
 */
final class NeighbourWindow implements Frontier.Region, PageSink {
  /** Keeps rounding from leaving the k-th neighbour just outside, which would cost a round. */
  private static final double MARGIN = 1 + 1e-6;

  private final Rsmi index;
  private final Frontier search;
  private final Window window;
  private final double[] halfWidths;

  private NeighbourWindow(Rsmi index, Frontier search, double[] halfWidths) {
    this.index = index;
    this.search = search;
    this.window = new Window(halfWidths.length);
    this.halfWidths = halfWidths;
  }

  /** Begins with the window that would hold the wanted neighbours if the axes were independent. */
  static void start(Rsmi index, AxisQuantiles quantiles, Frontier search) {
    double[] origin = search.origin();
    Window scope = search.scope();
    double share = Math.pow((double) search.wanted() / index.tree().entries(), 1.0 / origin.length);
    double[] halfWidths = new double[origin.length];
    double widest = Double.MIN_VALUE;
    double gap = 0;
    for (int axis = 0; axis < origin.length; axis++) {
      halfWidths[axis] = quantiles.halfWidth(axis, origin[axis], Math.min(1, share));
      widest = Math.max(widest, halfWidths[axis]);
      gap =
          Math.max(gap, Math.max(scope.low(axis) - origin[axis], origin[axis] - scope.high(axis)));
    }
    for (int axis = 0; axis < origin.length; axis++) {
      // A repeated coordinate gives no width, and zero would never double.
      double least = Math.max(widest / 16, Math.ulp(origin[axis]));
      halfWidths[axis] = gap + Math.max(halfWidths[axis], least);
    }
    new NeighbourWindow(index, search, halfWidths).scan();
  }

  @Override
  public void expand(Frontier frontier) {
    double limit = frontier.limit();
    for (int axis = 0; axis < halfWidths.length; axis++) {
      if (limit == Double.POSITIVE_INFINITY) {
        halfWidths[axis] *= 2;
      } else if (reach(axis) < limit) {
        halfWidths[axis] = halfWidths[axis] < limit ? limit * MARGIN : 2 * halfWidths[axis];
      }
    }
    scan();
  }

  private void scan() {
    double[] origin = search.origin();
    Window scope = search.scope();
    boolean empty = false;
    boolean whole = true;
    double reach = Double.POSITIVE_INFINITY;
    for (int axis = 0; axis < origin.length; axis++) {
      double low = Math.max(scope.low(axis), origin[axis] - halfWidths[axis]);
      double high = Math.min(scope.high(axis), origin[axis] + halfWidths[axis]);
      window.set(axis, low, high);
      empty |= low > high;
      whole &= low == scope.low(axis) && high == scope.high(axis);
      reach = Math.min(reach, reach(axis));
    }
    if (whole) {
      // The last round is exact, so a caller that reads on gets every entry.
      index.window(window, this);
      return;
    }
    if (!empty) {
      index.approximateWindow(window, this);
    }
    search.add(this, reach);
  }

  /** The distance to the nearer side on an axis, of those that have entries beyond them. */
  private double reach(int axis) {
    double origin = search.origin()[axis];
    Window scope = search.scope();
    double none = Double.POSITIVE_INFINITY;
    return Math.min(
        window.low(axis) > scope.low(axis) ? origin - window.low(axis) : none,
        window.high(axis) < scope.high(axis) ? window.high(axis) - origin : none);
  }

  @Override
  public void offer(PageList pages, int from, int to) {
    search.offerUnseen(pages, from, to);
  }
}
