package org.pglsi.index.sprig;

import org.pglsi.index.query.Frontier;

/**
 * The unvisited items on both sides of a start, as one region of a nearest-first search. Each
 * expansion visits the item on the nearer side, so none is visited twice.
 */
abstract class OutwardWalk implements Frontier.Region {
  /** The bound of a side that has nothing left. */
  static final double NOTHING = -1;

  private int below;
  private int above;
  private double belowBound;
  private double aboveBound;

  /** At most the distance of any entry in this item or a lower one; or {@link #NOTHING}. */
  abstract double boundDownFrom(int item);

  /** At most the distance of any entry in this item or a higher one; or {@link #NOTHING}. */
  abstract double boundUpFrom(int item);

  /** Visits an item and any lower ones that go with it, and returns the next lower one. */
  abstract int visitDownFrom(int item);

  /** Visits an item and any higher ones that go with it, and returns the next higher one. */
  abstract int visitUpFrom(int item);

  /** Leaves to the frontier the items from {@code lower} down and from {@code higher} up. */
  final void start(Frontier frontier, int lower, int higher) {
    below = lower;
    above = higher;
    belowBound = boundDownFrom(below);
    aboveBound = boundUpFrom(above);
    enqueue(frontier);
  }

  @Override
  public final void expand(Frontier frontier) {
    if (goesDown()) {
      below = visitDownFrom(below);
      belowBound = boundDownFrom(below);
    } else {
      above = visitUpFrom(above);
      aboveBound = boundUpFrom(above);
    }
    enqueue(frontier);
  }

  private boolean goesDown() {
    return aboveBound == NOTHING || (belowBound != NOTHING && belowBound < aboveBound);
  }

  private void enqueue(Frontier frontier) {
    double bound = goesDown() ? belowBound : aboveBound;
    if (bound != NOTHING) {
      frontier.add(this, bound);
    }
  }
}
