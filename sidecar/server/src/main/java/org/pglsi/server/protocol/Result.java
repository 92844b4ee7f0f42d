package org.pglsi.server.protocol;

import org.pglsi.index.Mark;
import org.pglsi.index.data.Entries;

/** A cursor's next batch. It is a view, valid until the next call on the wrapper that gave it. */
public interface Result {
  /** Whether the cursor has closed. */
  boolean isLast();

  /** Bit {@code i} is set if qual {@code i} is fully enforced. */
  int enforced();

  /** The pages that the cursor has read so far. */
  long pages();

  /** The number of matches, if the scan asked for it; else 0. */
  long total();

  /** The mark of the version that the cursor sees. */
  Mark mark();

  /** The columns to send. */
  int columns();

  /** At most {@link Batch#capacity} entries. */
  Entries batch();
}
