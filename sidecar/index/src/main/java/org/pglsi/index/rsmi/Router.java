package org.pglsi.index.rsmi;

import org.pglsi.index.store.Words;

/** Names the cell of any finite point, and always the same one. */
sealed interface Router permits LearnedRouter, MedianRouter {
  int cells();

  int cell(Probe probe);

  /** Writes the cell of each entry of the slice, from {@code out[offset]} on. */
  void cellsOf(Slice slice, short[] out, int offset);

  /** The number of words that {@link #addTo} adds. */
  int words();

  void addTo(Words out);
}
