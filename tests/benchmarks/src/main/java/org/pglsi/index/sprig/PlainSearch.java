package org.pglsi.index.sprig;

import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.spi.Structure;

/**
 * SPRIG+ with the IH-tree's prediction and its local search swapped for a binary search over all
 * the borders of each axis. The table of cells, the pivots and the pages are the index's own.
 */
public final class PlainSearch {
  private PlainSearch() {}

  public static BiConsumer<Window, PageSink> over(Structure built) {
    Sprig sprig = (Sprig) built;
    double[] xs = ends(sprig.model().xs);
    double[] ys = ends(sprig.model().ys);
    return (window, sink) -> {
      int left = partOf(xs, window.low(0));
      int bottom = partOf(ys, window.low(1));
      int right = window.high(0) < xs[left] ? left : partOf(xs, window.high(0));
      int top = window.high(1) < ys[bottom] ? bottom : partOf(ys, window.high(1));
      sprig.offerCells(window, Cell.of(left, bottom), Cell.of(right, top), sink);
    };
  }

  private static double[] ends(Borders axis) {
    return IntStream.range(0, axis.parts()).mapToDouble(axis::high).toArray();
  }

  /** The first part that ends above the value. */
  private static int partOf(double[] ends, double value) {
    int part = 0;
    for (int left = ends.length; left > 1; ) {
      int half = left >>> 1;
      part = ends[part + half - 1] <= value ? part + half : part;
      left -= half;
    }
    return part;
  }
}
