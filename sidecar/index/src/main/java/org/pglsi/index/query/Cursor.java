package org.pglsi.index.query;

import org.pglsi.index.data.Entries;

/** A resumable stream of entries. */
public interface Cursor {
  /** Appends {@code wanted} entries to {@code out}, or all that are left. */
  void fill(Entries out, int wanted);

  /** True once it is known that nothing is left; always so after a short {@link #fill}. */
  boolean exhausted();
}
