package org.pglsi.index.rsmi;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageRef;

/** The piecewise linear distribution function of each axis (§4.3), kept as its quantiles. */
final class AxisQuantiles {
  private static final int SAMPLE_PER_PIECE = 64;

  private final double[][] quantiles;
  private final Growth growth;

  private AxisQuantiles(double[][] quantiles, Growth growth) {
    this.quantiles = quantiles;
    this.growth = growth;
  }

  static AxisQuantiles of(Entries entries, int pieces) {
    return new AxisQuantiles(quantilesOf(entries, pieces), Growth.fresh(entries.size()));
  }

  /** The functions for a tree that has just taken inserts: these, or new ones if they are stale. */
  AxisQuantiles after(Node root, Entries inserts, PageEditor pages) {
    Growth grown = growth.plus(inserts.size());
    if (!grown.isStale(root.entries())) {
      return new AxisQuantiles(quantiles, grown);
    }
    int pieces = quantiles[0].length - 1;
    Entries sample = sample(root, pieces * SAMPLE_PER_PIECE, inserts.layout(), pages);
    return new AxisQuantiles(quantilesOf(sample, pieces), Growth.fresh(root.entries()));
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

  static AxisQuantiles read(ModelInput in, int dimensions) {
    double[][] quantiles = new double[dimensions][];
    for (int axis = 0; axis < dimensions; axis++) {
      quantiles[axis] = in.readDoubles();
      if (quantiles[axis].length < 2) {
        throw in.damaged("an axis has no quantiles");
      }
    }
    return new AxisQuantiles(quantiles, Growth.read(in));
  }

  void write(ModelOutput out) {
    for (double[] ofAxis : quantiles) {
      out.writeDoubles(ofAxis);
    }
    growth.write(out);
  }

  /**
   * Half the length, around a coordinate, that holds {@code share} of the entries at the density
   * there. This is Equation 6 read off the inverse function, where no divisor can be zero.
   */
  double halfWidth(int axis, double coordinate, double share) {
    double[] borders = quantiles[axis];
    int pieces = borders.length - 1;
    int found = Arrays.binarySearch(borders, coordinate);
    int piece = Math.max(0, Math.min(pieces - 1, found >= 0 ? found : ~found - 1));
    return (borders[piece + 1] / 2 - borders[piece] / 2) * (pieces * share);
  }
}
