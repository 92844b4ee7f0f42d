package org.pglsi.index.sprig;

import java.util.Arrays;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.Words;

/**
 * IH-tree (§4.1): each leaf holds a bilinear function, fitted to the global cell ids. It stores
 * ints for the centres, ints for the leaves' lower corners, and then φ₁ to φ₄ for each leaf.
 */
final class FittedIhTree extends IhTree {
  private static final int TERMS = 4;

  private final int cornersAt;
  private final int coefficientsAt;

  FittedIhTree(Block content) {
    super(content);
    cornersAt = nodesAt + Words.forHalves(TreeShape.nodes(height));
    coefficientsAt = cornersAt + Words.forHalves(TreeShape.leaves(height));
  }

  static FittedIhTree of(Layout layout, TreeShape shape) {
    int[] lowerCorners = new int[TreeShape.leaves(shape.height)];
    Arrays.setAll(lowerCorners, leaf -> shape.corners[2 * leaf]);
    Words words = head(FITTED, layout, shape).addInts(shape.centres).addInts(lowerCorners);
    for (int leaf = 0; leaf < lowerCorners.length; leaf++) {
      words.addReals(fitLeaf(layout, lowerCorners[leaf], shape.corners[2 * leaf + 1]));
    }
    return new FittedIhTree(new Block(words.finish()));
  }

  private static double[] fitLeaf(Layout layout, int lower, int upper) {
    Borders xs = layout.xs();
    Borders ys = layout.ys();
    int left = Cell.column(lower);
    int right = Cell.column(upper);
    int bottom = Cell.row(lower);
    int top = Cell.row(upper);
    double[] ids = {
      id(xs, left, bottom), id(xs, left, top), id(xs, right, bottom), id(xs, right, top)
    };
    return fit(xs.at(left), end(xs, left, right), ys.at(bottom), end(ys, bottom, top), ids);
  }

  /** A constant axis gets a width, so that the other axis can still be fitted. */
  private static double end(Borders borders, int from, int to) {
    double start = borders.at(from);
    return borders.at(to) > start ? borders.at(to) : start + Math.max(1, Math.abs(start));
  }

  private static double id(Borders xs, int column, int row) {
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

  /** Equation 7, for the function whose coefficients start at word {@code at}. */
  static double evaluate(Block phi, int at, double x, double y) {
    return phi.real(at) + phi.real(at + 1) * x + phi.real(at + 2) * y + phi.real(at + 3) * x * y;
  }

  @Override
  int centre(int node) {
    return Words.intAt(words, nodesAt, node);
  }

  /** Reads the column off the leaf's bottom edge and the row off its left, to keep them apart. */
  @Override
  int interpolate(int leaf, double x, double y) {
    int lower = Words.intAt(words, cornersAt, leaf);
    int left = Cell.column(lower);
    int bottom = Cell.row(lower);
    int at = coefficientsAt + TERMS * leaf;
    double column = evaluate(this, at, x, ys.at(bottom)) - id(xs, 0, bottom);
    double row = (evaluate(this, at, xs.at(left), y) - left) / xs.parts();
    return Cell.of(floorBelow(column, xs.parts()), floorBelow(row, ys.parts()));
  }
}
