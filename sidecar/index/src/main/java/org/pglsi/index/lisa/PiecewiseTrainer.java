package org.pglsi.index.lisa;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;

/**
 * Fits a monotone piecewise linear function from sorted mapped values to their positions (§3.4). It
 * alternates least squares for the values (α) with a Newton step and a line search for the knots
 * (β). The outer knots stay on the least and the greatest mapped value.
 */
final class PiecewiseTrainer {
  static final int MAX_ROUNDS = 12;

  private static final int SAMPLES_PER_PIECE = 24;

  /** Newton's step holds the values fixed. They are refitted, so the best step is often longer. */
  private static final double[] STEP_LENGTHS = {32, 8, 2, 0.5};

  private static final double CONVERGED = 0.99;
  private static final double DAMPING = 1e-3;

  /** A knot moves at most this share of the way to its neighbour, so knots stay in order. */
  private static final double FARTHEST_MOVE = 0.49;

  private record Fit(PiecewiseLinear function, double loss) {}

  private final double[] xs;
  private final double[] ys;
  private final int pieces;

  /** Trains on an even sample of {@code mapped[from..to)}, which is not empty. */
  PiecewiseTrainer(long[] mapped, int from, int to, int breakpoints) {
    pieces = breakpoints + 1;
    int count = Math.min(to - from, SAMPLES_PER_PIECE * pieces);
    xs = new double[count];
    ys = new double[count];
    for (int i = 0; i < count; i++) {
      int position = (int) ((long) i * (to - from - 1) / Math.max(1, count - 1));
      xs[i] = (double) mapped[from + position];
      ys[i] = position;
    }
  }

  /** Starts with knots at quantiles, and moves them at most {@code rounds} times. */
  PiecewiseLinear train(int rounds) {
    Fit best = fitValues(quantileKnots());
    for (int round = 0; round < rounds && best.function.knots() > 2; round++) {
      Fit start = best;
      double[] direction = newtonDirection(start.function);
      for (double length : STEP_LENGTHS) {
        Fit trial = fitValues(moved(start.function, direction, length));
        best = trial.loss < best.loss ? trial : best;
      }
      if (best.loss >= CONVERGED * start.loss) {
        break;
      }
    }
    return best.function;
  }

  private double[] quantileKnots() {
    double[] knots = new double[pieces + 1];
    Arrays.setAll(knots, i -> xs[i * (xs.length - 1) / pieces]);
    return withoutRepeats(knots);
  }

  private static double[] withoutRepeats(double[] knots) {
    int count = 1;
    for (double knot : knots) {
      if (knot > knots[count - 1]) {
        knots[count++] = knot;
      }
    }
    return Arrays.copyOf(knots, count);
  }

  /** Equation 8, with a hat function per knot: hinges span the same space, badly conditioned. */
  private Fit fitValues(double[] knots) {
    int size = knots.length;
    DMatrixRMaj normal = new DMatrixRMaj(size, size);
    double[] right = new double[size];
    for (int knot = 0, i = 0; knot < size; knot++) {
      // A knot with no sample near it is drawn to the position that it has among them.
      normal.add(knot, knot, DAMPING);
      right[knot] += DAMPING * ys[Math.min(i, xs.length - 1)];
      int next = Math.min(knot + 1, size - 1);
      double scale = next == knot ? 0 : 1 / (knots[next] - knots[knot]);
      double lowLow = 0;
      double lowHigh = 0;
      double highHigh = 0;
      for (; i < xs.length && (next == knot || xs[i] < knots[next]); i++) {
        double high = (xs[i] - knots[knot]) * scale;
        double low = 1 - high;
        lowLow += low * low;
        lowHigh += low * high;
        highHigh += high * high;
        right[knot] += low * ys[i];
        right[next] += high * ys[i];
      }
      normal.add(knot, knot, lowLow);
      normal.add(knot, next, lowHigh);
      normal.add(next, knot, lowHigh);
      normal.add(next, next, highHigh);
    }
    PiecewiseLinear function = PiecewiseLinear.monotone(knots, Cholesky.solve(normal, right));
    return new Fit(function, loss(function));
  }

  /** Equation 6. */
  private double loss(PiecewiseLinear function) {
    double loss = 0;
    for (int i = 0, piece = 0; i < xs.length; i++) {
      while (piece + 1 < function.knots() && function.knot(piece + 1) <= xs[i]) {
        piece++;
      }
      double residual = function.at(piece, xs[i]) - ys[i];
      loss += residual * residual;
    }
    return loss;
  }

  /**
   * s = −Y⁻¹g for the inner knots, with g = 2KGr and Y = 2KGGᵀK. K holds the change of slope at
   * each knot, which can be zero, so this solves GGᵀ(Ks) = −Gr and divides afterwards.
   */
  private double[] newtonDirection(PiecewiseLinear function) {
    int inner = function.knots() - 2;
    DMatrixRMaj gram = new DMatrixRMaj(inner, inner);
    double[] residualsAbove = new double[inner];
    double sum = 0;
    for (int row = inner - 1, i = xs.length - 1; row >= 0; row--) {
      for (; i >= 0 && xs[i] >= function.knot(row + 1); i--) {
        sum += function.at(row + 1, xs[i]) - ys[i];
      }
      residualsAbove[row] = sum;
      int samplesAbove = xs.length - 1 - i;
      for (int column = 0; column <= row; column++) {
        gram.set(row, column, samplesAbove);
        gram.set(column, row, samplesAbove);
      }
      gram.add(row, row, DAMPING);
    }
    double[] direction = Cholesky.solve(gram, residualsAbove);
    for (int row = 0; row < inner; row++) {
      double bend = slope(function, row + 1) - slope(function, row);
      direction[row] = bend == 0 ? 0 : direction[row] / bend;
    }
    return direction;
  }

  private static double slope(PiecewiseLinear function, int piece) {
    return (function.value(piece + 1) - function.value(piece))
        / (function.knot(piece + 1) - function.knot(piece));
  }

  private static double[] moved(PiecewiseLinear function, double[] direction, double length) {
    double[] knots = new double[function.knots()];
    Arrays.setAll(knots, function::knot);
    for (int i = 1; i < knots.length - 1; i++) {
      double back = FARTHEST_MOVE * (function.knot(i - 1) - function.knot(i));
      double forth = FARTHEST_MOVE * (function.knot(i + 1) - function.knot(i));
      knots[i] += Math.max(back, Math.min(forth, length * direction[i - 1]));
    }
    return withoutRepeats(knots);
  }
}
