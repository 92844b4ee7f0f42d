package org.pglsi.index.lisa;

import org.pglsi.index.store.Block;
import org.pglsi.index.store.Words;

/**
 * A continuous function through ascending knots (β), constant beyond the outer ones. It keeps its
 * value at each knot: the paper's sum of hinges is the same function, but rounding can make it dip.
 *
 * <p>The words are each knot and its value in turn.
 */
final class PiecewiseLinear extends Block {
  PiecewiseLinear(Block content) {
    super(content);
  }

  static PiecewiseLinear of(double[] points) {
    return new PiecewiseLinear(new Block(new Words(points.length).addReals(points).finish()));
  }

  /** Raises any value that is below an earlier one, so the function never falls (Equation 5). */
  static PiecewiseLinear monotone(double[] knots, double[] values) {
    double[] points = new double[2 * knots.length];
    double highest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < knots.length; i++) {
      highest = Math.max(highest, values[i]);
      points[2 * i] = knots[i];
      points[2 * i + 1] = highest;
    }
    return of(points);
  }

  int knots() {
    return words.length / 2;
  }

  double knot(int i) {
    return real(2 * i);
  }

  double value(int i) {
    return real(2 * i + 1);
  }

  double at(double x) {
    int piece = 0;
    for (int left = knots(); left > 1; ) {
      int half = left >>> 1;
      piece = knot(piece + half) <= x ? piece + half : piece;
      left -= half;
    }
    return at(piece, x);
  }

  /** The function at {@code x}, where {@code piece} is the last knot not above it, or 0. */
  double at(int piece, double x) {
    if (piece == knots() - 1 || x <= knot(piece)) {
      return value(piece);
    }
    double along = (x - knot(piece)) / (knot(piece + 1) - knot(piece));
    double y = value(piece) + along * (value(piece + 1) - value(piece));
    return y < value(piece + 1) ? y : value(piece + 1);
  }
}
