package org.pglsi.index.shape;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.pglsi.index.sort.KeySort;

/** The OGC's rules on how rings may touch and nest, applied to what an {@link EdgeSweep} finds. */
final class RingRules {
  static final int NONE = -1;
  static final String CROSSING = "Self-intersection";

  private final Rings rings;
  private final BitSet started = new BitSet();
  private final BitSet anticlockwise = new BitSet();

  /** The innermost ring around each ring, or {@link #NONE}. */
  private final int[] parents;

  /** A union-find forest of the rings of one polygon that touch. */
  private final int[] links;

  // These faults mean nothing if rings cross, so they wait for the end of the sweep.
  private int misplacedRing = NONE;
  private int disconnectingVertex = NONE;

  RingRules(Rings rings) {
    this.rings = rings;
    this.parents = new int[rings.count()];
    this.links = KeySort.identity(rings.count());
    Arrays.fill(parents, NONE);
  }

  /** Takes an edge as the sweep reaches it, with the edge just below it or {@link #NONE}. */
  void start(int edge, int below) {
    int ring = rings.ringOf(edge);
    if (started.get(ring)) {
      return;
    }
    // A ring's first edge has the ring's inside above it.
    started.set(ring);
    anticlockwise.set(ring, rings.runsRight(edge));
    if (below != NONE) {
      int other = rings.ringOf(below);
      parents[ring] = anticlockwise.get(other) == rings.runsRight(below) ? other : parents[other];
    }
    int parent = parents[ring];
    boolean placed =
        isShell(ring) ? parent == NONE || !isShell(parent) : parent == rings.shellOf(ring);
    if (!placed && misplacedRing == NONE) {
      misplacedRing = ring;
    }
  }

  /** Takes a point with more than two edges: those to its left and to its right, from below. */
  void meet(int vertex, List<Integer> arriving, List<Integer> leaving) {
    List<Integer> around = new ArrayList<>(arriving);
    Collections.reverse(around);
    around.addAll(leaving);
    Map<Integer, Integer> edgesOfRing = new HashMap<>();
    Map<Integer, Integer> firstOfShell = new HashMap<>();
    // Rings that do not cross open and close like brackets.
    int[] open = new int[around.size()];
    int depth = 0;
    for (int edge : around) {
      int ring = rings.ringOf(edge);
      int count = edgesOfRing.merge(ring, 1, Integer::sum);
      if (count > 2) {
        throw rings.invalid("Ring Self-intersection", vertex);
      }
      Integer first = count == 1 ? firstOfShell.putIfAbsent(rings.shellOf(ring), ring) : null;
      if (first != null && !join(first, ring) && disconnectingVertex == NONE) {
        disconnectingVertex = vertex;
      }
      if (depth > 0 && open[depth - 1] == ring) {
        depth--;
      } else {
        open[depth++] = ring;
      }
    }
    if (depth > 0) {
      throw rings.invalid(CROSSING, vertex);
    }
  }

  /** Is false if the rings touch already, directly or not: the loop cuts off some interior. */
  private boolean join(int ring, int other) {
    int root = root(ring);
    int otherRoot = root(other);
    links[otherRoot] = root;
    return root != otherRoot;
  }

  private int root(int ring) {
    int at = ring;
    while (links[at] != at) {
      links[at] = links[links[at]];
      at = links[at];
    }
    return at;
  }

  /** Throws {@link BadPolygonException} for a fault that has waited. */
  void finish() {
    if (misplacedRing != NONE) {
      throw rings.invalid(misplacement(misplacedRing), rings.start(misplacedRing));
    }
    if (disconnectingVertex != NONE) {
      throw rings.invalid("Interior is disconnected", disconnectingVertex);
    }
  }

  private String misplacement(int ring) {
    int parent = parents[ring];
    if (isShell(ring)) {
      return "Nested shells";
    }
    return parent != NONE && rings.shellOf(parent) == rings.shellOf(ring)
        ? "Holes are nested"
        : "Hole lies outside shell";
  }

  private boolean isShell(int ring) {
    return rings.shellOf(ring) == ring;
  }
}
