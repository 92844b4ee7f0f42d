package org.pglsi.index.lisa;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/** Solves the normal equations of LISA's models, which damping keeps positive definite. */
final class Cholesky {
  private Cholesky() {}

  /** The x of {@code matrix} x = {@code right}. Both arguments may be overwritten. */
  static double[] solve(DMatrixRMaj matrix, double[] right) {
    LinearSolverDense<DMatrixRMaj> solver = LinearSolverFactory_DDRM.chol(right.length);
    if (!solver.setA(matrix)) {
      throw new IllegalStateException("damped normal equations are not positive definite");
    }
    DMatrixRMaj solution = new DMatrixRMaj(right.length, 1);
    solver.solve(DMatrixRMaj.wrap(right.length, 1, right), solution);
    return solution.getData();
  }
}
