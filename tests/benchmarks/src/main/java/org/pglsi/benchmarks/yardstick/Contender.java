package org.pglsi.benchmarks.yardstick;

import java.io.Closeable;
import java.io.IOException;

/** An index of points in the plane, as the experiments see it. One thread uses it at a time. */
public interface Contender extends Closeable {
  /** The counts of a contender that does not show its pages. */
  long NOT_COUNTED = -1;

  /**
   * Adds the rows in a closed box to the empty {@code out}. A box of one point is a point query.
   */
  void window(Box box, Hits out);

  default boolean hasNearest() {
    return false;
  }

  /** Adds the rows of the k nearest points to the empty {@code out}. */
  default void nearest(double x, double y, int k, Hits out) {
    throw new UnsupportedOperationException(getClass().getSimpleName() + " has no kNN query");
  }

  /** The pages of points that the last query read. */
  default long pagesRead() {
    return NOT_COUNTED;
  }

  /** The inner nodes below the root, or the model pages, that the last query read. */
  default long nodesRead() {
    return NOT_COUNTED;
  }

  /** The pages that it would fill, with its inner nodes or models, if all had one size. */
  default long pages() {
    return NOT_COUNTED;
  }

  /** The number of its inner nodes, where it is a tree that shows them. */
  default long innerNodes() {
    return NOT_COUNTED;
  }

  /** The bytes of those nodes. */
  default long innerBytes() {
    return NOT_COUNTED;
  }

  /** The bytes of its files. Its heap is measured from outside. */
  default long fileBytes() {
    return 0;
  }

  @Override
  default void close() throws IOException {}
}
