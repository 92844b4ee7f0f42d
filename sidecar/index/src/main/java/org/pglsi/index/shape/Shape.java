package org.pglsi.index.shape;

import java.util.List;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;

/** A closed region that is more than one window. One thread uses it, for any number of queries. */
public interface Shape {
  /** Windows that together hold the shape. They may overlap, and need not be finite. */
  List<Window> parts();

  /** Where box number {@code box}, which is not empty, lies. {@code CROSSING} is never wrong. */
  Relation relate(double[] boxes, int box);

  /** Tests any entry, finite or not. */
  boolean holds(Entries entries, int entry);

  /** Keeps those of the finite entries {@code picks[0..count)} that it holds; returns how many. */
  default int filter(Entries entries, int[] picks, int count) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
      if (holds(entries, picks[i])) {
        picks[kept++] = picks[i];
      }
    }
    return kept;
  }

  /** Guesses how much of a crossing box it covers. */
  default double coveredShare(double[] boxes, int box) {
    return 0.5;
  }
}
