package org.pglsi.index.sprig;

import org.pglsi.index.spi.Structure;

/**
 * The IH-tree that the paper's claim on accuracy compares with, on the grid and at the height of a
 * built index.
 *
 * <p>The IH-tree here interpolates one global id between those of a leaf's corner cells (Equations
 * 2 and 7) and splits it by n, so the row's fraction spills into the column. The index's own {@code
 * ih} repairs that. Only Equation 8's misprint is left out: its function misses its own corners,
 * and the errors of §6.1.2 are those of a function that does not.
 */
public final class PrintedIhTree {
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
   */
  public static double meanError(Structure built, double[] xs, double[] ys) {
    IhTree model = ((Sprig) built).model();
    double sum = 0;
    for (int i = 0; i < xs.length; i++) {
      sum += error(model, xs[i], ys[i]);
    }
    return sum / xs.length;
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
