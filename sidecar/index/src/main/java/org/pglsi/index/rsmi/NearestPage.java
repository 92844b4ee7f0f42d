package org.pglsi.index.rsmi;

import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageRef;

/**
 * Chooses the page of a leaf for an insert. The predicted block is often a few blocks off, and its
 * box would have to grow across its neighbours. Any page within the error bounds is as correct.
 */
final class NearestPage {
  private final Leaf leaf;
  private final PageList pages;

  /** Half the leaf's extent on each axis. Gaps are shares of it, as axes may differ in unit. */
  private final double[] units;

  NearestPage(Leaf leaf) {
    this.leaf = leaf;
    this.pages = leaf.pages();
    this.units = new double[leaf.dimensions];
    double[] box = leaf.box();
    for (int axis = 0; axis < units.length; axis++) {
      double half = box[units.length + axis] / 2 - box[axis] / 2;
      units[axis] = half > 0 ? half : 1;
    }
  }

  /**
   * Of the pages that a point query searches, the one whose box must grow least, and among equals
   * the emptiest. It is -1 if their blocks have all lost their pages.
   */
  int to(double[] point, int predictedBlock) {
    int nearest = -1;
    double least = Double.POSITIVE_INFINITY;
    int end = leaf.endPageFor(predictedBlock);
    for (int page = leaf.firstPageFor(predictedBlock); page < end; page++) {
      double gap = gap(point, page);
      if (nearest < 0 || gap < least || (gap == least && count(page) < count(nearest))) {
        least = gap;
        nearest = page;
      }
    }
    return nearest;
  }

  private int count(int page) {
    return PageRef.entries(pages.ref(page));
  }

  /** How far a point lies outside a page's box, summed over the axes. */
  private double gap(double[] point, int page) {
    double gap = 0;
    for (int axis = 0; axis < point.length; axis++) {
      double below = pages.low(page, axis) - point[axis];
      double above = point[axis] - pages.high(page, axis);
      gap += (below > 0 ? below : above > 0 ? above : 0) / units[axis];
    }
    return gap;
  }
}
