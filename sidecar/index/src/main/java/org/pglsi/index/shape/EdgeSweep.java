package org.pglsi.index.shape;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.algorithm.CGAlgorithmsDD;
import org.locationtech.jts.geom.Coordinate;
import org.pglsi.index.shape.SweepLine.Slot;

/**
 * Validates an area by the OGC's rules, and orders its edges, in one sweep from left to right. Two
 * edges are compared only when they become neighbours (Shamos and Hoey), so n edges take O(n log n)
 * time whatever their shape. Comparing those whose boxes overlap would be quadratic on a star.
 */
final class EdgeSweep {
  private final Rings rings;
  private final RingRules rules;
  private final SweepLine line = new SweepLine();
  private final @Nullable Slot[] slotOf;

  /** The order as a linked list. Its head is the last element. */
  private final int[] following;

  // The edges that reach the current point from the left, and that leave it, both from below.
  private final List<Integer> arriving = new ArrayList<>();
  private final List<Integer> leaving = new ArrayList<>();

  private EdgeSweep(Rings rings) {
    this.rings = rings;
    this.rules = new RingRules(rings);
    this.slotOf = new Slot[rings.edges()];
    this.following = new int[rings.edges() + 1];
    line.floor.edge = rings.edges();
  }

  /**
   * Returns the edges in an order in which, of any two that a vertical line crosses, the lower
   * comes first. It throws {@link BadPolygonException} unless the area is valid.
   */
  static int[] validateAndOrder(Rings rings, Runnable checkCancelled) {
    EdgeSweep sweep = new EdgeSweep(rings);
    int[] sorted = rings.sorted;
    for (int from = 0, to = 1; from < sorted.length; from = to++) {
      checkCancelled.run();
      while (to < sorted.length && rings.pointOf(sorted[to]) == rings.pointOf(sorted[from])) {
        to++;
      }
      sweep.pass(from, to);
    }
    sweep.rules.finish();
    int[] order = new int[rings.edges()];
    for (int i = 0, edge = rings.edges(); i < order.length; i++) {
      edge = sweep.following[edge];
      order[i] = edge;
    }
    return order;
  }

  /** Moves the line past the point of the sorted vertices {@code from..to)}. */
  private void pass(int from, int to) {
    int vertex = rings.sorted[from];
    arriving.clear();
    leaving.clear();
    Slot below = slotBelow(vertex, collectStarting(from, to));
    collectArriving(below, vertex);
    sortLeaving(vertex);
    if (arriving.size() + leaving.size() > 2) {
      rules.meet(vertex, arriving, leaving);
    }
    Slot top = exchange(below, vertex);
    refuseCrossing(below);
    if (top != below) {
      refuseCrossing(top);
    }
  }

  /** Adds the edges that start at the point to those leaving; returns the slot of one that ends. */
  private @Nullable Slot collectStarting(int from, int to) {
    Slot ending = null;
    for (int i = from; i < to; i++) {
      int vertex = rings.sorted[i];
      for (int edge : new int[] {rings.previous(vertex), vertex}) {
        if (rings.leftEnd(edge) == vertex) {
          leaving.add(edge);
        } else {
          ending = slotOf[edge];
        }
      }
    }
    return ending;
  }

  private Slot slotBelow(int vertex, @Nullable Slot ending) {
    if (ending == null) {
      return line.highest(edge -> rings.side(edge, vertex) > 0);
    }
    Slot slot = requireNonNull(ending.below);
    while (slot != line.floor && rings.side(slot.edge, vertex) == 0) {
      slot = requireNonNull(slot.below);
    }
    return slot;
  }

  /** An edge that goes through the point both arrives and leaves. Two such edges cross. */
  private void collectArriving(Slot below, int vertex) {
    int starting = leaving.size();
    for (Slot slot = below.above;
        slot != null && rings.side(slot.edge, vertex) == 0;
        slot = slot.above) {
      arriving.add(slot.edge);
      if (rings.pointOf(rings.rightEnd(slot.edge)) != rings.pointOf(vertex)) {
        leaving.add(slot.edge);
      }
    }
    if (leaving.size() > starting + 1) {
      throw rings.invalid(RingRules.CROSSING, vertex);
    }
  }

  /** Two edges that leave in one direction overlap. */
  private void sortLeaving(int vertex) {
    if (leaving.size() > 1) {
      leaving.sort(this::compareLeaving);
    }
    for (int i = 1; i < leaving.size(); i++) {
      if (compareLeaving(leaving.get(i - 1), leaving.get(i)) == 0) {
        throw rings.invalid(RingRules.CROSSING, vertex);
      }
    }
  }

  private int compareLeaving(int edge, int other) {
    return rings.side(other, rings.rightEnd(edge));
  }

  /** Puts the leaving edges in place of the arriving ones, and returns the highest slot used. */
  private Slot exchange(Slot below, int vertex) {
    Slot last = below;
    for (int i = 0; i < leaving.size(); i++) {
      int edge = leaving.get(i);
      Slot slot = i < arriving.size() ? requireNonNull(last.above) : line.insertAbove(last);
      slot.edge = edge;
      slotOf[edge] = slot;
      if (rings.pointOf(rings.leftEnd(edge)) == rings.pointOf(vertex)) {
        // Right after its lower neighbour, it precedes all that the line crosses above it.
        following[edge] = following[last.edge];
        following[last.edge] = edge;
        rules.start(edge, last == line.floor ? RingRules.NONE : last.edge);
      }
      last = slot;
    }
    for (int i = leaving.size(); i < arriving.size(); i++) {
      line.remove(requireNonNull(last.above));
    }
    return last;
  }

  /** Looks at a slot and the next. Edges that only touch do so at a vertex, and are seen there. */
  private void refuseCrossing(Slot lower) {
    Slot upper = lower.above;
    if (lower != line.floor
        && upper != null
        && parts(lower.edge, upper.edge)
        && parts(upper.edge, lower.edge)) {
      Coordinate at =
          CGAlgorithmsDD.intersection(
              at(lower.edge),
              at(rings.next(lower.edge)),
              at(upper.edge),
              at(rings.next(upper.edge)));
      throw at == null
          ? rings.invalid(RingRules.CROSSING, lower.edge)
          : BadPolygonException.invalid(RingRules.CROSSING, at.x, at.y);
    }
  }

  /** Whether the line of an edge has the ends of another on different sides. */
  private boolean parts(int edge, int other) {
    return rings.side(edge, other) * rings.side(edge, rings.next(other)) < 0;
  }

  private Coordinate at(int vertex) {
    return new Coordinate(rings.xs[vertex], rings.ys[vertex]);
  }
}
