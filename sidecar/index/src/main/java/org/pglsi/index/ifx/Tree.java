package org.pglsi.index.ifx;

/** The classic tree above the leaves (§4.1). */
enum Tree {
  RTREE,
  KDTREE,
  QUADTREE;

  /** The records in a leaf that the paper found best (§6.2). */
  int papersLeaf() {
    return this == RTREE ? 512 : 2048;
  }

  /** The paper's name for this tree with interpolated leaves. */
  String title(int dimensions) {
    return switch (this) {
      case RTREE -> "IF-RTree";
      case KDTREE -> "IF-KDTree";
      case QUADTREE -> dimensions == 3 ? "IF-Octree" : "IF-QuadTree";
    };
  }
}
