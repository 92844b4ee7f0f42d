package org.pglsi.index.sprig;

/** IH-tree (§4.1): each leaf holds a bilinear function, fitted to the global cell ids. */
final class FittedIhTree extends IhTree {
  private static final int TERMS = 4;

  private final int[] centres;
  private final int[] lowerCorners;

  /** φ₁ to φ₄ for each leaf. */
  private final double[] coefficients;

  FittedIhTree(Layout layout, TreeShape shape) {
    super(layout, shape);
    centres = shape.centres;
    lowerCorners = new int[shape.corners.length / 2];
    coefficients = new double[TERMS * lowerCorners.length];
    for (int leaf = 0; leaf < lowerCorners.length; leaf++) {
      lowerCorners[leaf] = shape.corners[2 * leaf];
      double[] fitted = fitLeaf(lowerCorners[leaf], shape.corners[2 * leaf + 1]);
      System.arraycopy(fitted, 0, coefficients, TERMS * leaf, TERMS);
    }
  }

  private double[] fitLeaf(int lower, int upper) {
    int left = Cell.column(lower);
    int right = Cell.column(upper);
    int bottom = Cell.row(lower);
    int top = Cell.row(upper);
    double[] ids = {id(left, bottom), id(left, top), id(right, bottom), id(right, top)};
    return fit(xs.at(left), end(xs, left, right), ys.at(bottom), end(ys, bottom, top), ids);
  }

  /** A constant axis gets a width, so that the other axis can still be fitted. */
  private static double end(Borders borders, int from, int to) {
    double start = borders.at(from);
    return borders.at(to) > start ? borders.at(to) : start + Math.max(1, Math.abs(start));
  }

  private double id(int column, int row) {
    return (double) row * xs.parts() + column;
  }

  /** Equation 8 with its third row corrected; {@code v} is v₁₁, v₁₂, v₂₁, v₂₂. */
  static double[] fit(double x1, double x2, double y1, double y2, double[] v) {
    double area = (x2 - x1) * (y2 - y1);
    return new double[] {
      (x2 * y2 * v[0] - x2 * y1 * v[1] - x1 * y2 * v[2] + x1 * y1 * v[3]) / area,
      (-y2 * v[0] + y1 * v[1] + y2 * v[2] - y1 * v[3]) / area,
      (-x2 * v[0] + x2 * v[1] + x1 * v[2] - x1 * v[3]) / area,
      (v[0] - v[1] - v[2] + v[3]) / area
    };
  }

  /** Equation 7, for the function whose coefficients start at {@code at}. */
  static double evaluate(double[] phi, int at, double x, double y) {
    return phi[at] + phi[at + 1] * x + phi[at + 2] * y + phi[at + 3] * x * y;
  }

  @Override
  int centre(int node) {
    return centres[node];
  }

  /** Reads the column off the leaf's bottom edge and the row off its left, to keep them apart. */
  @Override
  int interpolate(int leaf, double x, double y) {
    int left = Cell.column(lowerCorners[leaf]);
    int bottom = Cell.row(lowerCorners[leaf]);
    double column = evaluate(coefficients, TERMS * leaf, x, ys.at(bottom)) - id(0, bottom);
    double row = (evaluate(coefficients, TERMS * leaf, xs.at(left), y) - left) / xs.parts();
    return Cell.of(floorBelow(column, xs.parts()), floorBelow(row, ys.parts()));
  }

  @Override
  String name() {
    return "IH-tree";
  }

  @Override
  int bytes() {
    return Integer.BYTES * (centres.length + lowerCorners.length)
        + Double.BYTES * coefficients.length;
  }
}
