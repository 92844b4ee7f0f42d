package org.pglsi.index.query;

import org.pglsi.index.data.Boxes;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.PageList;

/**
 * The parts of an index that a nearest-first search has not read yet, each with a lower bound on
 * its distance. The search takes the part with the least bound: a page it reads, a region it
 * expands. Pages offered to it as a {@link PageSink} must not have been offered before.
 */
public interface Frontier extends PageSink {
  /** A part of the index that is not yet resolved into pages. */
  @FunctionalInterface
  interface Region {
    /** Adds what it consists of, which may include itself again with a greater bound. */
    void expand(Frontier frontier);
  }

  /** The query's point; not to be changed. */
  double[] origin();

  /** The finite window that holds every entry of interest. */
  Window scope();

  /** The neighbours asked for so far, those of earlier batches included. */
  int wanted();

  /** How many of the entries read so far lie within {@code radius}. */
  int foundWithin(double radius);

  /** The distance of the last wanted neighbour among those read; +∞ while there are too few. */
  double limit();

  /**
   * As {@link #offer}, but skips the pages that this method was given before. It may take further
   * pages of the list, so a search uses only one of the two methods.
   */
  void offerUnseen(PageList pages, int from, int to);

  /** Adds a region none of whose entries is nearer than {@code bound}. */
  void add(Region region, double bound);

  /** Adds a region whose entries lie in box number {@code box}, unless that misses the scope. */
  void add(Region region, double[] boxes, int box);

  /** The same, for the box whose doubles are the words from {@code at} on. */
  default void add(Region region, long[] words, int at) {
    add(region, Boxes.load(words, at, new double[2 * origin().length]), 0);
  }
}
