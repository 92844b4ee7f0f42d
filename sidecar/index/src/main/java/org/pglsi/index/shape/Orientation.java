package org.pglsi.index.shape;

/** On which side of a line a point lies, exactly, unless a product of coordinates underflows. */
final class Orientation {
  /** More than the relative error of the determinant in plain doubles. */
  private static final double ERROR = 0x1p-50;

  private Orientation() {}

  /** 1 if c lies left of the line from a to b, -1 if right of it, and 0 if on it. */
  static int of(double ax, double ay, double bx, double by, double cx, double cy) {
    double first = (ax - cx) * (by - cy);
    double second = (ay - cy) * (bx - cx);
    double determinant = first - second;
    if (Math.abs(determinant) >= ERROR * (Math.abs(first) + Math.abs(second))) {
      return (int) Math.signum(determinant);
    }
    return signOfSum(
        new double[] {ax, -ay, bx, -by, cx, -cy}, new double[] {by, bx, cy, cx, ay, ax});
  }

  /** The sign of a sum of products, kept as doubles that do not overlap and ascend in magnitude. */
  private static int signOfSum(double[] factors, double[] others) {
    double[] parts = new double[2 * factors.length];
    for (int i = 0; i < factors.length; i++) {
      double product = factors[i] * others[i];
      add(parts, 2 * i, Math.fma(factors[i], others[i], -product));
      add(parts, 2 * i + 1, product);
    }
    int top = parts.length - 1;
    while (top > 0 && parts[top] == 0) {
      top--;
    }
    return (int) Math.signum(parts[top]);
  }

  /** Adds a value to {@code count} parts. Each part becomes the rounding error of its addition. */
  private static void add(double[] parts, int count, double value) {
    double carry = value;
    for (int i = 0; i < count; i++) {
      double sum = carry + parts[i];
      double taken = sum - carry;
      parts[i] = (carry - (sum - taken)) + (parts[i] - taken);
      carry = sum;
    }
    parts[count] = carry;
  }
}
