package org.pglsi.index.sprig;

import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.PageRef;

/**
 * The models that the paper's claims compare with, on the grid and at the height of a built index.
 *
 * <p>The IH-tree here interpolates one global id between those of a leaf's corner cells (Equations
 * 2 and 7) and splits it by n, so the row's fraction spills into the column. The index's own {@code
 * ih} repairs that. Only Equation 8's misprint is left out: its function misses its own corners,
 * and the errors of §6.1.2 are those of a function that does not.
 */
public final class PrintedIhTree {
  /** A Java object with compressed references: a header, two ints and four children, aligned. */
  private static final int NODE_BYTES = 40;

  /** A header and four ints, aligned. */
  private static final int LEAF_BYTES = 32;

  /** The parts {@code from..to)} of a leaf on one axis, and a value's share of their extent. */
  private record Span(int from, int to, double share) {
    static Span of(Borders borders, int height, double raw) {
      double value = borders.clamp(raw);
      int from = 0;
      int to = borders.parts();
      for (int level = 0; level < height; level++) {
        int centre = from + (to - from) / 2;
        if (value < borders.at(centre)) {
          to = centre;
        } else {
          from = centre;
        }
      }
      double extent = borders.at(to) - borders.at(from);
      return new Span(from, to, extent > 0 ? (value - borders.at(from)) / extent : 0);
    }

    /** Between the first part and the last. */
    double position() {
      return from + share * (to - 1 - from);
    }
  }

  private PrintedIhTree() {}

  /**
   * The columns plus the rows by which a prediction misses (Equation 20), as in {@link ModelScore}.
   * The queries are the middles of the index's pages, each counted as often as it has entries.
   */
  public static double meanError(Structure built) {
    IhTree model = ((Sprig) built).model();
    double[] sums = new double[2];
    built.forEachPageList(
        pages -> {
          for (int page = 0; page < pages.size(); page++) {
            double x = pages.low(page, 0) / 2 + pages.high(page, 0) / 2;
            double y = pages.low(page, 1) / 2 + pages.high(page, 1) / 2;
            sums[0] += PageRef.entries(pages.ref(page)) * error(model, x, y);
            sums[1] += PageRef.entries(pages.ref(page));
          }
        });
    return sums[0] / sums[1];
  }

  /** The same for given queries, such as those of a {@link ModelScore}. */
  public static double meanError(Structure built, double[] xs, double[] ys) {
    IhTree model = ((Sprig) built).model();
    double sum = 0;
    for (int i = 0; i < xs.length; i++) {
      sum += error(model, xs[i], ys[i]);
    }
    return sum / xs.length;
  }

  /**
   * The size of the IH-tree+ that the claim on compression starts from. §6.1.4 measures a tree of
   * linked Java objects, where the index's own {@code ih_plus} is two arrays.
   */
  public static long linkedPlusBytes(Structure built) {
    long leaves = 1L << (2 * ((Sprig) built).model().height);
    return (leaves - 1) / 3 * NODE_BYTES + leaves * LEAF_BYTES;
  }

  private static int error(IhTree model, double x, double y) {
    int columns = model.xs.parts();
    // The ids are linear in column and row, so this is the bilinear function through the corners.
    int id =
        (int)
            (Span.of(model.ys, model.height, y).position() * columns
                + Span.of(model.xs, model.height, x).position());
    int cell = model.locate(x, y);
    return Math.abs(id % columns - Cell.column(cell)) + Math.abs(id / columns - Cell.row(cell));
  }
}
