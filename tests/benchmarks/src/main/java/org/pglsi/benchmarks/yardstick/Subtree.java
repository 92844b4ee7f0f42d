package org.pglsi.benchmarks.yardstick;

import java.util.List;

/** A node of a {@link BoxTree} that is being built: a run of points, or else children. */
record Subtree(Box box, int from, int to, List<Subtree> children) {
  static Subtree leaf(Points points, int from, int to) {
    return new Subtree(points.bounds(from, to), from, to, List.of());
  }

  static Subtree over(List<Subtree> children) {
    Box box = children.stream().map(Subtree::box).reduce(Box::union).orElseThrow();
    return new Subtree(box, 0, 0, List.copyOf(children));
  }
}
