package org.pglsi.index.query;

import java.util.function.BiConsumer;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.PageList;

/**
 * Nearest-first search for an index that answers only windows. The region is what lies outside a
 * cube around the origin; expanding it grows the cube and offers the pages that are new. Pages are
 * still read in order of distance, so a cube that is too large costs time but no reads.
 */
public final class GrowingWindow implements Frontier.Region, PageSink {
  /** Keeps the rounds logarithmic when each batch needs only a little more. */
  private static final double LEAST_GROWTH = 1.25;

  /** After this many rounds growth speeds up, to cross the whole range of doubles in under 100. */
  private static final int STEADY_ROUNDS = 16;

  private final Frontier frontier;
  private final BiConsumer<Window, PageSink> windowQuery;
  private final Window cube;

  // The corners of what distances are from. For the origin both are that point.
  private final double[] fromLow;
  private final double[] fromHigh;

  /** How far the origin is from the scope, on the axis where that is most. */
  private final double gap;

  /** Half the cube's side, less the gap. Positive. */
  private double reach;

  private int rounds;

  private GrowingWindow(
      Frontier frontier,
      double[] fromLow,
      double[] fromHigh,
      BiConsumer<Window, PageSink> windowQuery,
      double reach) {
    this.frontier = frontier;
    this.windowQuery = windowQuery;
    this.fromLow = fromLow;
    this.fromHigh = fromHigh;
    Window scope = frontier.scope();
    double widest = 0;
    for (int axis = 0; axis < fromLow.length; axis++) {
      double outside = Math.max(scope.low(axis) - fromHigh[axis], fromLow[axis] - scope.high(axis));
      widest = Math.max(widest, outside);
    }
    this.cube = new Window(fromLow.length);
    this.gap = widest;
    this.reach = reach > Double.MIN_NORMAL ? reach : Double.MIN_NORMAL;
  }

  /**
   * Seeds {@code frontier}. {@code windowQuery} is the index's exact window query. {@code radius}
   * guesses the distance of the last wanted neighbour: any value, NaN too, gives the right answer.
   */
  public static void start(
      Frontier frontier, double radius, BiConsumer<Window, PageSink> windowQuery) {
    new GrowingWindow(frontier, frontier.origin(), frontier.origin(), windowQuery, radius).search();
  }

  /** The same for distances from a box, which takes the place of the cube's centre. */
  public static void start(
      Frontier frontier, PlaneBox from, double radius, BiConsumer<Window, PageSink> windowQuery) {
    new GrowingWindow(frontier, from.low, from.high, windowQuery, radius).search();
  }

  @Override
  public void expand(Frontier owner) {
    int found = frontier.foundWithin(gap + reach);
    double growth =
        found == 0 ? 2 : Math.pow((double) frontier.wanted() / found, 1.0 / cube.dimensions());
    // A cube that reaches the limit is the last that this batch needs.
    double toLimit = frontier.limit() - gap;
    double least = Math.scalb(reach * LEAST_GROWTH, Math.max(0, ++rounds - STEADY_ROUNDS));
    reach = Math.max(least, toLimit < 2 * growth * reach ? toLimit : growth * reach);
    search();
  }

  private void search() {
    Window scope = frontier.scope();
    double radius = gap + reach;
    boolean empty = false;
    boolean whole = true;
    for (int axis = 0; axis < fromLow.length; axis++) {
      double low = Math.max(scope.low(axis), fromLow[axis] - radius);
      double high = Math.min(scope.high(axis), fromHigh[axis] + radius);
      cube.set(axis, low, high);
      empty |= low > high;
      whole &= low == scope.low(axis) && high == scope.high(axis);
    }
    if (!empty) {
      windowQuery.accept(cube, this);
    }
    if (!whole) {
      // A double beyond a rounded side is beyond the exact one, so the bound needs no slack.
      frontier.add(this, radius);
    }
  }

  @Override
  public void offer(PageList pages, int from, int to) {
    frontier.offerUnseen(pages, from, to);
  }

  @Override
  public void consult(long modelPage) {
    frontier.consult(modelPage);
  }
}
