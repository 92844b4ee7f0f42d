package org.pglsi.index.query;

import org.pglsi.index.data.Entries;

/** Distances in two dimensions that no kind has a nearest-first search of its own for. */
public interface Metric {
  /** The distance of a finite point. */
  double toPoint(double x, double y);

  /** At most the distance of any point of box number {@code box}; exact if that is one point. */
  double toBox(double[] boxes, int box);

  /** Writes the distance of each entry from {@code from} on at its own position in {@code out}. */
  default void distances(Entries entries, int from, double[] out) {
    double[] xs = entries.axis(0);
    double[] ys = entries.axis(1);
    for (int i = from; i < entries.size(); i++) {
      out[i] = toPoint(xs[i], ys[i]);
    }
  }
}
