package org.pglsi.index.data;

/** Euclidean distance, rounded as PostgreSQL's point distance is, and lower bounds of it. */
public final class Distance {
  /** The rounded distance is not quite monotone; this covers its error in six dimensions. */
  private static final double SLACK = 1 - 0x1p-47;

  private static final double SMALLEST_SAFE_SQUARE = 1e-290;
  private static final double LARGEST_SAFE_SQUARE = 1e290;

  private Distance() {}

  /** The length of a vector without squaring its larger part, which overflows at 1e155. */
  public static double hypot(double dx, double dy) {
    double a = Math.abs(dx);
    double b = Math.abs(dy);
    if (a == Double.POSITIVE_INFINITY || b == Double.POSITIVE_INFINITY) {
      return Double.POSITIVE_INFINITY;
    }
    double larger = Math.max(a, b);
    if (larger == 0) {
      return 0;
    }
    double ratio = Math.min(a, b) / larger;
    return larger * Math.sqrt(1 + ratio * ratio);
  }

  /** The distance of any entry, folding {@link #hypot} over the axes; NULL if a coordinate is. */
  public static double between(double[] origin, Entries entries, int entry) {
    double distance = 0;
    for (int axis = 0; axis < entries.dimensions(); axis++) {
      double value = entries.axis(axis)[entry];
      if (Coordinates.isNull(value)) {
        return Coordinates.NULL;
      }
      distance = hypot(distance, value - origin[axis]);
    }
    return distance;
  }

  /**
   * At most the distance from a finite origin to any point of box number {@code box}. For a box
   * that is one point it is that very distance, so a search need not open the box to settle a tie.
   */
  public static double toBox(double[] origin, double[] boxes, int box) {
    int dimensions = origin.length;
    int at = 2 * dimensions * box;
    if (Boxes.isPoint(boxes, box, dimensions)) {
      double distance = 0;
      for (int axis = 0; axis < dimensions; axis++) {
        distance = hypot(distance, boxes[at + axis] - origin[axis]);
      }
      return distance;
    }
    double squares = 0;
    double widest = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double below = boxes[at + axis] - origin[axis];
      double above = origin[axis] - boxes[at + dimensions + axis];
      double gap = Math.max(0, Math.max(below, above));
      squares += gap * gap;
      widest = Math.max(widest, gap);
    }
    return squares > SMALLEST_SAFE_SQUARE && squares < LARGEST_SAFE_SQUARE
        ? Math.sqrt(squares) * SLACK
        : widest;
  }
}
