package org.pglsi.index.query;

import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.shape.Shape;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageRef;

/** Estimates a query's entries from the pages that the models name, without reading any. */
public final class RowEstimate implements PageSink {
  private final Window window;
  private final @Nullable Shape shape;
  private final double[] box;
  private double rows;
  private long pages;

  public RowEstimate(Window window, @Nullable Shape shape) {
    this.shape = shape;
    this.window = window;
    this.box = new double[2 * window.dimensions()];
  }

  @Override
  public void offer(PageList list, int from, int to) {
    for (int i = from; i < to; i++) {
      Relation relation = window.relate(list.copyBox(i, box, 0), 0);
      Relation toShape =
          shape == null || relation == Relation.OUTSIDE ? Relation.INSIDE : shape.relate(box, 0);
      if (relation.and(toShape) != Relation.OUTSIDE) {
        double share = relation == Relation.INSIDE ? 1 : window.coveredShare(box, 0);
        if (shape != null && toShape == Relation.CROSSING) {
          // Not the product: the window has been cut to the shape, so the two are not independent.
          share = Math.min(share, shape.coveredShare(box, 0));
        }
        rows += share * PageRef.entries(list.ref(i));
        pages++;
      }
    }
  }

  /** Adds pages that have no boxes to go by, and the matches expected on them. */
  public void add(int morePages, double moreRows) {
    rows += moreRows;
    pages += morePages;
  }

  public double rows() {
    return rows;
  }

  public long pages() {
    return pages;
  }
}
