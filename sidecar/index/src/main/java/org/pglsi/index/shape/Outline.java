package org.pglsi.index.shape;

import org.locationtech.jts.algorithm.CGAlgorithmsDD;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.index.strtree.AbstractNode;
import org.locationtech.jts.index.strtree.Boundable;
import org.locationtech.jts.index.strtree.ItemBoundable;
import org.locationtech.jts.index.strtree.STRtree;

/** The edges of all rings of an area, in an R-tree. */
final class Outline {
  private static final int RUN_EDGES = 8;

  /** The edges that start at the vertices {@code from..to)} of a ring. */
  private static final class Run {
    final Coordinate[] ring;
    final int from;
    final int to;

    Run(Coordinate[] ring, int from, int to) {
      this.ring = ring;
      this.from = from;
      this.to = to;
    }
  }

  private final STRtree runs = new STRtree();

  Outline(Geometry area) {
    for (int member = 0; member < area.getNumGeometries(); member++) {
      Polygon polygon = (Polygon) area.getGeometryN(member);
      add(polygon.getExteriorRing().getCoordinates());
      for (int hole = 0; hole < polygon.getNumInteriorRing(); hole++) {
        add(polygon.getInteriorRingN(hole).getCoordinates());
      }
    }
  }

  private void add(Coordinate[] ring) {
    for (int from = 0; from < ring.length - 1; from += RUN_EDGES) {
      int to = Math.min(from + RUN_EDGES, ring.length - 1);
      Envelope bounds = new Envelope();
      for (int vertex = from; vertex <= to; vertex++) {
        bounds.expandToInclude(ring[vertex]);
      }
      runs.insert(bounds, new Run(ring, from, to));
    }
  }

  /** Whether any edge has a point in the closed box. */
  boolean touches(Envelope box) {
    return !runs.isEmpty() && touches(runs.getRoot(), box);
  }

  /** The tree's own query cannot stop at the first hit. */
  private static boolean touches(Boundable node, Envelope box) {
    if (!box.intersects((Envelope) node.getBounds())) {
      return false;
    }
    if (node instanceof ItemBoundable leaf) {
      Run run = (Run) leaf.getItem();
      for (int edge = run.from; edge < run.to; edge++) {
        if (touches(run.ring[edge], run.ring[edge + 1], box)) {
          return true;
        }
      }
      return false;
    }
    for (Object child : ((AbstractNode) node).getChildBoundables()) {
      if (touches((Boundable) child, box)) {
        return true;
      }
    }
    return false;
  }

  /** An edge misses a box that its own box meets only if all corners lie on one side of it. */
  private static boolean touches(Coordinate a, Coordinate b, Envelope box) {
    if (!box.intersects(a, b)) {
      return false;
    }
    // The two corners that lie farthest to either side.
    boolean rising = (a.x < b.x) == (a.y < b.y);
    int left = side(a, b, box.getMinX(), rising ? box.getMaxY() : box.getMinY());
    int right = side(a, b, box.getMaxX(), rising ? box.getMinY() : box.getMaxY());
    return left * right <= 0;
  }

  private static int side(Coordinate a, Coordinate b, double x, double y) {
    return CGAlgorithmsDD.orientationIndex(a.x, a.y, b.x, b.y, x, y);
  }
}
