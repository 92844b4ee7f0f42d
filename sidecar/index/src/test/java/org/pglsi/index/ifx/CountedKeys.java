package org.pglsi.index.ifx;

import org.pglsi.index.pack.SortedKeys;

/** Keys beside a bound, which count how often a search looks at one. */
final class CountedKeys implements SortedKeys {
  private final double[] keys;
  private final double bound;
  int probes;

  CountedKeys(double[] keys, double bound) {
    this.keys = keys;
    this.bound = bound;
  }

  @Override
  public int size() {
    return keys.length;
  }

  @Override
  public boolean isAbove(int entry) {
    probes++;
    return keys[entry] > bound;
  }
}
