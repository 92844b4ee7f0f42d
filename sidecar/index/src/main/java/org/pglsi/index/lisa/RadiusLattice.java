package org.pglsi.index.lisa;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.pglsi.index.data.Entries;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.Words;

/**
 * The lattice regression model LR (§4.2): it guesses how far a point's k-th neighbour is. Nodes
 * stand at quantiles of each axis and hold logarithms, as distances span orders of magnitude.
 *
 * <p>The words are the nodes' outputs (b), the last axis running fastest. The children are the
 * axes.
 */
final class RadiusLattice extends Block {
  /** The K that the model is trained for. */
  static final int NEIGHBOURS = 16;

  /** The weight of a lattice edge (λ), where a sample has weight one. */
  private static final double SMOOTHING = 0.05;

  /** Draws nodes to the mean, which keeps the equations solvable without samples. */
  private static final double DAMPING = 1e-6;

  /** Keeps a point on a node from dividing by zero. */
  private static final double LEAST_SQUARE = 1e-12;

  private final GridAxis[] axes;

  private final int[] strides;

  RadiusLattice(GridAxis[] axes, double[] logRadii) {
    this(new Block(new Words(logRadii.length).addReals(logRadii).finish(), axes));
  }

  RadiusLattice(Block content) {
    super(content);
    this.axes = new GridAxis[links()];
    Arrays.setAll(axes, axis -> (GridAxis) child(axis));
    this.strides = new int[axes.length];
    for (int axis = axes.length - 1, stride = 1; axis >= 0; axis--) {
      strides[axis] = stride;
      stride *= nodesAlong(axes[axis]);
    }
  }

  @Override
  protected Block adopt(int link, Block stored) {
    return new GridAxis(stored);
  }

  /** Equation 9, for positive finite {@code radii}, with at most {@code side} (τ) nodes an axis. */
  static RadiusLattice fit(Entries points, double[] radii, int side) {
    GridAxis[] axes = new GridAxis[points.dimensions()];
    int size = 1;
    for (int axis = 0; axis < axes.length; axis++) {
      double[] sorted = Arrays.stream(points.axis(axis), 0, points.size()).sorted().toArray();
      axes[axis] = GridAxis.of(List.of(GridAxis.quantiles(sorted, side - 1)));
      size *= nodesAlong(axes[axis]);
    }
    double[] targets = Arrays.stream(radii).map(StrictMath::log).toArray();
    return new RadiusLattice(
        axes, new RadiusLattice(axes, new double[size]).solve(points, targets));
  }

  private double[] solve(Entries points, double[] targets) {
    double[] right = new double[nodes()];
    Arrays.fill(right, DAMPING * Arrays.stream(targets).average().orElse(0));
    DMatrixRMaj normal = dampedLaplacian();
    double[] point = new double[axes.length];
    double[] weights = new double[1 << axes.length];
    int[] offsets = new int[weights.length];
    Arrays.setAll(offsets, this::offset);
    for (int sample = 0; sample < targets.length; sample++) {
      int base = weigh(points.point(sample, point), weights);
      for (int a = 0; a < weights.length; a++) {
        right[base + offsets[a]] += weights[a] * targets[sample];
        for (int b = 0; b < weights.length; b++) {
          normal.add(base + offsets[a], base + offsets[b], weights[a] * weights[b]);
        }
      }
    }
    return Cholesky.solve(normal, right);
  }

  private DMatrixRMaj dampedLaplacian() {
    DMatrixRMaj matrix = new DMatrixRMaj(nodes(), nodes());
    for (int node = 0; node < nodes(); node++) {
      matrix.add(node, node, DAMPING);
      for (int axis = 0; axis < axes.length; axis++) {
        if (node / strides[axis] % nodesAlong(axes[axis]) > 0) {
          int before = node - strides[axis];
          matrix.add(node, node, SMOOTHING);
          matrix.add(before, before, SMOOTHING);
          matrix.add(node, before, -SMOOTHING);
          matrix.add(before, node, -SMOOTHING);
        }
      }
    }
    return matrix;
  }

  /** The guess for any k, rescaled as if density were even around the point. */
  double radius(double[] point, int neighbours) {
    double[] weights = new double[1 << axes.length];
    int base = weigh(point, weights);
    double logRadius = Math.log((double) neighbours / NEIGHBOURS) / axes.length;
    for (int corner = 0; corner < weights.length; corner++) {
      logRadius += weights[corner] * real(base + offset(corner));
    }
    return Math.exp(logRadius);
  }

  /**
   * Weighs the corners of the point's lattice cell by inverse distance, taking the cell as a unit
   * cube, and returns the lowest corner's node. Bit i of a corner says that it is high on axis i.
   */
  private int weigh(double[] point, double[] weights) {
    int base = 0;
    weights[0] = LEAST_SQUARE;
    for (int axis = 0; axis < axes.length; axis++) {
      int slot = axes[axis].slot(0, point[axis]);
      double along = axes[axis].fraction(slot, point[axis]);
      base += slot * strides[axis];
      for (int corner = 0; corner < 1 << axis; corner++) {
        weights[corner + (1 << axis)] = weights[corner] + (1 - along) * (1 - along);
        weights[corner] += along * along;
      }
    }
    double sum = 0;
    for (int corner = 0; corner < weights.length; corner++) {
      weights[corner] = 1 / Math.sqrt(weights[corner]);
      sum += weights[corner];
    }
    for (int corner = 0; corner < weights.length; corner++) {
      weights[corner] /= sum;
    }
    return base;
  }

  private int offset(int corner) {
    int offset = 0;
    for (int axis = 0; axis < axes.length; axis++) {
      offset += ((corner >> axis) & 1) * strides[axis];
    }
    return offset;
  }

  private static int nodesAlong(GridAxis axis) {
    return axis.parts(1) + 1;
  }

  int nodes() {
    return words.length;
  }
}
