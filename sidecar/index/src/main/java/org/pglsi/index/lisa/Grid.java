package org.pglsi.index.lisa;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Window;
import org.pglsi.index.spi.Sketch;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.PageOrder;

/**
 * The cells (§3.1) and the mapping function M (§3.2). A mapped value is a fixed-point long: the
 * cell's number above 32 bits of position in the cell. The position is the share of the cell's
 * volume below the point (the area mapping) or of its last axis alone.
 *
 * <p>The one word is 1 for the area mapping. The children are the axes.
 */
final class Grid extends Block {
  private static final int POSITION_BITS = 32;
  private static final double LAST_POSITION = (double) ((1L << POSITION_BITS) - 1);

  /** Takes closed ranges of mapped values, ascending and disjoint. */
  interface RangeSink {
    void accept(long low, long high);
  }

  private final GridAxis[] axes;
  private final boolean byArea;

  Grid(GridAxis[] axes, boolean byArea) {
    this(new Block(new long[] {byArea ? 1 : 0}, axes));
  }

  Grid(Block content) {
    super(content);
    this.byArea = words[0] == 1;
    this.axes = new GridAxis[links()];
    Arrays.setAll(axes, axis -> (GridAxis) child(axis));
  }

  @Override
  protected Block adopt(int link, Block stored) {
    return new GridAxis(stored);
  }

  /** Under the last-axis mapping a page's entries nearly always have this order already. */
  PageOrder pageOrder() {
    return byArea ? PageOrder.LONGEST_AXIS : PageOrder.along(axes.length - 1);
  }

  long map(Entries entries, int entry) {
    int cell = 0;
    double share = 1;
    for (int axis = 0; axis < axes.length; axis++) {
      double value = entries.axis(axis)[entry];
      int slot = axes[axis].slot(cell, value);
      cell = axes[axis].part(cell, slot);
      share *= factor(axis, slot, value);
    }
    return mapped(cell, share);
  }

  /** Covers a window's mapped values, with one range for each run of cells along the last axis. */
  void decompose(Window window, RangeSink sink) {
    decompose(window, 0, 0, 1, 1, sink);
  }

  /** Corners are mapped in the cell at hand: a clipped corner itself lies in the next one. */
  private void decompose(
      Window window, int axis, int parent, double lowShare, double highShare, RangeSink sink) {
    GridAxis cuts = axes[axis];
    double low = window.low(axis);
    double high = window.high(axis);
    int first = cuts.slot(parent, low);
    int last = cuts.slotFrom(parent, first, high);
    if (axis == axes.length - 1) {
      sink.accept(
          mapped(cuts.part(parent, first), lowShare * factor(axis, first, low)),
          mapped(cuts.part(parent, last), highShare * factor(axis, last, high)));
      return;
    }
    for (int slot = first; slot <= last; slot++) {
      decompose(
          window,
          axis + 1,
          cuts.part(parent, slot),
          lowShare * factor(axis, slot, low),
          highShare * factor(axis, slot, high),
          sink);
    }
  }

  private double factor(int axis, int slot, double value) {
    return byArea || axis == axes.length - 1 ? axes[axis].fraction(slot, value) : 1;
  }

  private static long mapped(int cell, double share) {
    return ((long) cell << POSITION_BITS) + (long) (share * LAST_POSITION);
  }

  int cells() {
    int cells = 1;
    for (GridAxis axis : axes) {
      cells = axis.parts(cells);
    }
    return cells;
  }

  /** The cells of the first two axes, grouped by column. */
  void sketch(Sketch sketch) {
    Sketch.Part part = new Sketch.Part("cell", 0);
    double[] xs = axes[0].edges(0);
    for (int column = 0; column + 1 < xs.length; column++) {
      double[] ys = axes[1].edges(column);
      for (int row = 0; row + 1 < ys.length; row++) {
        sketch.addCell(part, column, xs[column], ys[row], xs[column + 1], ys[row + 1]);
      }
    }
  }

  /** A bit for each axis that is cut by the original strategy. */
  int sharedAxes() {
    return IntStream.range(0, axes.length).map(axis -> axes[axis].isShared() ? 1 << axis : 0).sum();
  }
}
