package org.pglsi.benchmarks.yardstick;

/** A closed rectangle, from its least to its greatest corner. */
public record Box(double x0, double y0, double x1, double y1) {
  public static Box at(double x, double y) {
    return new Box(x, y, x, y);
  }

  public boolean holds(double x, double y) {
    return x >= x0 && x <= x1 && y >= y0 && y <= y1;
  }

  public Box union(Box other) {
    return new Box(
        Math.min(x0, other.x0),
        Math.min(y0, other.y0),
        Math.max(x1, other.x1),
        Math.max(y1, other.y1));
  }
}
