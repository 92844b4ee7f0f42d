package org.pglsi.benchmarks.yardstick;

import java.io.Closeable;
import java.io.IOException;

/** An index that takes batches of changes. */
public interface Updatable extends Closeable {
  void insert(Points points) throws IOException;

  void delete(Points points) throws IOException;

  /** Answers queries on the present contents, until the next change. */
  Contender contender() throws IOException;

  @Override
  default void close() throws IOException {}
}
