package org.pglsi.benchmarks.yardstick;

import java.util.Arrays;

/**
 * The baseline method of the LISA paper (§2.2): full pages in the order of x + y. A window reads
 * all pages between those of its two corners.
 */
public final class LisaBaseline implements Contender {
  private final int size;
  private final int pageCapacity;

  /** Over the greatest mapped value of each page. */
  private final RankModel model;

  private final PagedRuns runs;

  public LisaBaseline(Points source, int pageCapacity) {
    this.size = source.size();
    this.pageCapacity = pageCapacity;
    double[] keys = new double[size];
    Arrays.setAll(keys, i -> source.x[i] + source.y[i]);
    int[] order = Points.orderOf(keys);
    double[] greatest = new double[(size + pageCapacity - 1) / pageCapacity];
    Arrays.setAll(greatest, page -> keys[order[start(page + 1) - 1]]);
    model = new RankModel(greatest, 0, greatest.length);
    runs = new PagedRuns(source.pick(order), pageCapacity);
  }

  private int start(int page) {
    return Math.min(size, page * pageCapacity);
  }

  @Override
  public void window(Box box, Hits out) {
    runs.startQuery();
    int first = model.atLeast(box.x0() + box.y0());
    int last = model.above(box.x1() + box.y1());
    runs.filter(start(first), start(last + 1), box, out);
  }

  @Override
  public long pagesRead() {
    return runs.pagesRead();
  }
}
