package org.pglsi.benchmarks.yardstick;

import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * An STR R-tree that is packed afresh after changes: full pages, which no tree that is updated in
 * place keeps. All its points come from one set, in which an id is a position.
 */
public final class RepackedRTree implements Updatable {
  private final Points universe;
  private final int pageCapacity;
  private final BitSet present = new BitSet();

  public RepackedRTree(Points universe, Points first, int pageCapacity) {
    this.universe = universe;
    this.pageCapacity = pageCapacity;
    insert(first);
  }

  @Override
  public void insert(Points points) {
    positions(points).forEach(present::set);
  }

  @Override
  public void delete(Points points) {
    positions(points).forEach(present::clear);
  }

  private static IntStream positions(Points points) {
    return IntStream.range(0, points.size()).map(i -> Math.toIntExact(points.ids[i]));
  }

  @Override
  public Contender contender() {
    return PackedTrees.sortTile(
        universe.pick(present.stream().toArray()), pageCapacity, pageCapacity);
  }
}
