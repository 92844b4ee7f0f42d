package org.pglsi.index.shape;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.Polygon;
import org.pglsi.index.sort.KeySort;

/**
 * The rings of an area, without repeated vertices. An edge has the number of the vertex that it
 * starts at. The distinct points are numbered from left to right, and upwards where x is equal; so
 * the lower end of a vertical edge counts as its left one.
 */
final class Rings {
  final double[] xs;
  final double[] ys;

  /** The vertices, by their points. */
  final int[] sorted;

  private final int[] pointOf;
  private final int[] ringOf;

  /** Each ring's first vertex, and then the number of vertices. */
  private final int[] starts;

  private final int[] shellOf;

  /** Throws {@link BadPolygonException} for a ring of fewer than three vertices. */
  Rings(Geometry area, Runnable checkCancelled) {
    List<LinearRing> rings = new ArrayList<>();
    IntStream.Builder shells = IntStream.builder();
    for (int member = 0; member < area.getNumGeometries(); member++) {
      Polygon polygon = (Polygon) area.getGeometryN(member);
      int shell = rings.size();
      for (int hole = -1; hole < polygon.getNumInteriorRing(); hole++) {
        LinearRing ring = hole < 0 ? polygon.getExteriorRing() : polygon.getInteriorRingN(hole);
        if (!ring.isEmpty()) {
          rings.add(ring);
          shells.add(shell);
        }
      }
    }
    shellOf = shells.build().toArray();
    starts = new int[rings.size() + 1];
    int room = area.getNumPoints();
    xs = new double[room];
    ys = new double[room];
    ringOf = new int[room];
    for (int ring = 0; ring < rings.size(); ring++) {
      checkCancelled.run();
      copy(ring, rings.get(ring).getCoordinates());
    }
    sorted = KeySort.identity(edges());
    pointOf = new int[edges()];
    numberPoints(checkCancelled);
  }

  private void copy(int ring, Coordinate[] closed) {
    int end = starts[ring];
    for (int i = 0; i + 1 < closed.length; i++) {
      if (!closed[i].equals2D(closed[i + 1])) {
        // Adding zero turns -0 into 0.
        xs[end] = closed[i].x + 0.0;
        ys[end] = closed[i].y + 0.0;
        ringOf[end++] = ring;
      }
    }
    if (end - starts[ring] < 3) {
      throw BadPolygonException.invalid(
          "Too few distinct points in geometry component", closed[0].x, closed[0].y);
    }
    starts[ring + 1] = end;
  }

  private void numberPoints(Runnable checkCancelled) {
    KeySort.sortBy(xs, sorted, 0, sorted.length);
    for (int from = 0, to = 1, point = -1; from < sorted.length; from = to++) {
      checkCancelled.run();
      while (to < sorted.length && xs[sorted[to]] == xs[sorted[from]]) {
        to++;
      }
      if (to - from > 1) {
        KeySort.sortBy(ys, sorted, from, to);
      }
      for (int i = from; i < to; i++) {
        point += i == from || ys[sorted[i]] != ys[sorted[i - 1]] ? 1 : 0;
        pointOf[sorted[i]] = point;
      }
    }
  }

  int count() {
    return shellOf.length;
  }

  int edges() {
    return starts[count()];
  }

  /** A ring's first vertex; for {@link #count}, the number of vertices. */
  int start(int ring) {
    return starts[ring];
  }

  /** The outer ring of a ring's polygon, which may be that ring. */
  int shellOf(int ring) {
    return shellOf[ring];
  }

  int ringOf(int vertex) {
    return ringOf[vertex];
  }

  int pointOf(int vertex) {
    return pointOf[vertex];
  }

  int next(int vertex) {
    int ring = ringOf[vertex];
    return vertex + 1 == starts[ring + 1] ? starts[ring] : vertex + 1;
  }

  int previous(int vertex) {
    int ring = ringOf[vertex];
    return (vertex == starts[ring] ? starts[ring + 1] : vertex) - 1;
  }

  boolean runsRight(int edge) {
    return pointOf[edge] < pointOf[next(edge)];
  }

  int leftEnd(int edge) {
    return runsRight(edge) ? edge : next(edge);
  }

  int rightEnd(int edge) {
    return runsRight(edge) ? next(edge) : edge;
  }

  /** 1 if a point lies above an edge's line, -1 if below it, and 0 if on it. */
  int side(int edge, double x, double y) {
    int end = next(edge);
    int turn = Orientation.of(xs[edge], ys[edge], xs[end], ys[end], x, y);
    return pointOf[edge] < pointOf[end] ? turn : -turn;
  }

  int side(int edge, int vertex) {
    return side(edge, xs[vertex], ys[vertex]);
  }

  BadPolygonException invalid(String reason, int vertex) {
    return BadPolygonException.invalid(reason, xs[vertex], ys[vertex]);
  }

  /** Roughly the heap that it takes. */
  long bytes() {
    return (2L * Double.BYTES + 3 * Integer.BYTES) * xs.length + 2L * Integer.BYTES * count();
  }
}
