package org.pglsi.benchmarks.yardstick;

import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageOrder;
import org.pglsi.index.store.PageWriter;

/** An R-tree packed by Sort-Tile-Recursive, whose leaves are packed pages, each sorted. */
public final class PagedRTree extends PagedKind {
  @Override
  public String name() {
    return "rtree";
  }

  @Override
  Router write(Entries entries, int pageCapacity, PageWriter writer) {
    BoxTree tree = PackedTrees.sortTileTree(Points.of(entries), pageCapacity, PackedTrees.FANOUT);
    // The tree is balanced and stored level by level, so its leaves are its last nodes.
    int firstLeaf = (int) tree.innerNodes();
    int[] order = new int[entries.size()];
    int[] cuts = new int[(int) tree.pages() - firstLeaf + 1];
    for (int page = 0; page + 1 < cuts.length; page++) {
      int node = firstLeaf + page;
      int next = cuts[page];
      for (int at = ~tree.ranges[2 * node]; at < tree.ranges[2 * node + 1]; at++) {
        order[next++] = at;
      }
      cuts[page + 1] = next;
    }
    PageList pages = writer.write(tree.points.toEntries(), order, cuts, PageOrder.LONGEST_AXIS);
    return new Descent(pages, tree, firstLeaf);
  }

  /** Descends to the leaves' parents. The sink tests the leaves' boxes, as for every kind. */
  private static final class Descent extends Router {
    private final double[] boxes;
    private final int[] ranges;
    private final int firstLeaf;

    Descent(PageList pages, BoxTree tree, int firstLeaf) {
      super(pages);
      this.boxes = tree.boxes;
      this.ranges = tree.ranges;
      this.firstLeaf = firstLeaf;
    }

    @Override
    public void window(Window window, PageSink sink) {
      search(0, 1, window, sink);
    }

    private void search(int first, int end, Window window, PageSink sink) {
      if (first >= firstLeaf) {
        sink.offer(pages, first - firstLeaf, end - firstLeaf);
        return;
      }
      double x0 = window.low(0);
      double y0 = window.low(1);
      double x1 = window.high(0);
      double y1 = window.high(1);
      for (int node = first; node < end; node++) {
        int at = 4 * node;
        if (boxes[at] <= x1 && boxes[at + 2] >= x0 && boxes[at + 1] <= y1 && boxes[at + 3] >= y0) {
          search(ranges[2 * node], ranges[2 * node + 1], window, sink);
        }
      }
    }
  }
}
