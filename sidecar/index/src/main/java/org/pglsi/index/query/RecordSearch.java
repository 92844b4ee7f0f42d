package org.pglsi.index.query;

import org.pglsi.index.pack.SortedKeys;

/** A kind's own way to find a bound among the entries of a sorted page, such as by a model. */
@FunctionalInterface
public interface RecordSearch {
  /**
   * The first entry whose key is above {@code bound}, or the number of entries. The keys are those
   * of page number {@code page} of the list that was offered, and are compared with that bound.
   */
  int firstAbove(int page, double bound, SortedKeys keys);
}
