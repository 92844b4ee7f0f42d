package org.pglsi.index.query;

import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageRef;

/** Estimates a window's entries from the pages that the models name, without reading any. */
public final class RowEstimate implements PageSink {
  private final Window window;
  private double rows;
  private long pages;

  public RowEstimate(Window window) {
    this.window = window;
  }

  @Override
  public void offer(PageList list, int from, int to) {
    for (int i = from; i < to; i++) {
      Relation relation = window.relate(list.boxes(), i);
      if (relation != Relation.OUTSIDE) {
        double share = relation == Relation.INSIDE ? 1 : window.coveredShare(list.boxes(), i);
        rows += share * PageRef.entries(list.ref(i));
        pages++;
      }
    }
  }

  /** Counts pages that have no boxes to go by as wholly inside. */
  public void addWhole(PageList list) {
    rows += (double) list.entries();
    pages += list.size();
  }

  public double rows() {
    return rows;
  }

  public long pages() {
    return pages;
  }
}
