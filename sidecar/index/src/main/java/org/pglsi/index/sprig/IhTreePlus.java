package org.pglsi.index.sprig;

/** IH-tree+ (§4.2): a leaf holds only its corners' positions, and needs no fitting. */
final class IhTreePlus extends IhTree {
  private final int[] centres;
  private final int[] corners;

  IhTreePlus(Layout layout, TreeShape shape) {
    super(layout, shape);
    centres = shape.centres;
    corners = shape.corners;
  }

  @Override
  int centre(int node) {
    return centres[node];
  }

  @Override
  int interpolate(int leaf, double x, double y) {
    return encodeDynamically(corners[2 * leaf], corners[2 * leaf + 1], x, y);
  }

  @Override
  String name() {
    return "IH-tree+";
  }

  @Override
  int bytes() {
    return Integer.BYTES * (centres.length + corners.length);
  }
}
