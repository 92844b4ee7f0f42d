package org.pglsi.index.rsmi;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageRef;
import org.pglsi.index.store.Words;

/**
 * The piecewise linear distribution function of each axis (§4.3), kept as its quantiles. The words
 * are the number of pieces, and then for each axis the pieces' borders.
 */
final class AxisQuantiles extends Block {
  private static final int SAMPLE_PER_PIECE = 64;

  AxisQuantiles(Block content) {
    super(content);
  }

  static AxisQuantiles of(Entries entries, int pieces) {
    return of(quantilesOf(entries, pieces));
  }

  /** Each axis has as many quantiles. */
  static AxisQuantiles of(double[][] quantiles) {
    Words out = new Words(1 + quantiles.length * quantiles[0].length);
    out.add(quantiles[0].length - 1L);
    Arrays.stream(quantiles).forEach(out::addReals);
    return new AxisQuantiles(new Block(out.finish()));
  }

  /** The functions of the entries that a tree holds now. */
  static AxisQuantiles of(Node root, int pieces, EntryLayout layout, PageEditor pages) {
    return of(sample(root, pieces * SAMPLE_PER_PIECE, layout, pages), pieces);
  }

  /**
   * At least {@code wanted} entries, or all, at even steps. It reads only the pages they are on.
   */
  private static Entries sample(Node root, int wanted, EntryLayout layout, PageEditor pages) {
    long step = Math.max(1, root.entries() / wanted);
    List<PageList> lists = new ArrayList<>();
    root.forEachLeaf(leaf -> lists.add(leaf.pages()));
    Entries sample = new Entries(layout, 0);
    Entries held = new Entries(layout, 0);
    long next = 0;
    for (PageList list : lists) {
      for (int page = 0; page < list.size(); page++) {
        int count = PageRef.entries(list.ref(page));
        if (next < count) {
          held.clear();
          pages.read(list.ref(page), held);
        }
        for (; next < count; next += step) {
          sample.addRange(held, (int) next, (int) next + 1);
        }
        next -= count;
      }
    }
    return sample;
  }

  private static double[][] quantilesOf(Entries entries, int pieces) {
    double[][] quantiles = new double[entries.dimensions()][pieces + 1];
    double[] sample = new double[Math.min(entries.size(), pieces * SAMPLE_PER_PIECE)];
    for (int axis = 0; axis < quantiles.length && sample.length > 0; axis++) {
      double[] values = entries.axis(axis);
      Arrays.setAll(sample, i -> values[(int) ((long) i * entries.size() / sample.length)]);
      Arrays.sort(sample);
      Arrays.setAll(quantiles[axis], i -> sample[(int) (i * (sample.length - 1L) / pieces)]);
    }
    return quantiles;
  }

  /**
   * Half the length, around a coordinate, that holds {@code share} of the entries at the density
   * there. This is Equation 6 read off the inverse function, where no divisor can be zero.
   */
  double halfWidth(int axis, double coordinate, double share) {
    int pieces = (int) words[0];
    int first = 1 + axis * (pieces + 1);
    int at = Math.max(first, Math.min(first + pieces - 1, find(coordinate, first, first + pieces)));
    return (real(at + 1) / 2 - real(at) / 2) * (pieces * share);
  }

  /** Of the words {@code first..last}, one that equals the value, or else the last below it. */
  private int find(double value, int first, int last) {
    int low = first;
    int high = last;
    while (low <= high) {
      int middle = (low + high) >>> 1;
      int order = Double.compare(real(middle), value);
      if (order == 0) {
        return middle;
      } else if (order < 0) {
        low = middle + 1;
      } else {
        high = middle - 1;
      }
    }
    return high;
  }
}
