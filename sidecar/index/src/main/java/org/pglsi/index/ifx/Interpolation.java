package org.pglsi.index.ifx;

/**
 * Equation 1: the line through a leaf's least and greatest key, which maps a key to one of {@code
 * slots} equal shares of the leaf. It never falls as the key rises. Keys are halved, because the
 * difference of two finite ones can overflow.
 *
 * @param slope the paper's A
 */
record Interpolation(double halfLeast, double slope, int slots) {
  static Interpolation between(double least, double greatest, int slots) {
    double halfExtent = greatest * 0.5 - least * 0.5;
    double slope = halfExtent > 0 ? Math.min(Double.MAX_VALUE, slots / halfExtent) : 0;
    return new Interpolation(least * 0.5, slope, slots);
  }

  int predict(double key) {
    // Subtracting first keeps the digits that A·x + B would cancel.
    return Math.max(0, Math.min(slots - 1, (int) ((key * 0.5 - halfLeast) * slope)));
  }
}
