package org.pglsi.e2e.harness;

/**
 * How a comparison with a sequential scan departs from the rule, which is that there are rows and
 * that the session reads a learned index. Each is asserted in the rule's place.
 */
public enum Expect {
  /** No rows, or a {@code count(*)} of zero. */
  NO_ROWS,
  /** The session reads no learned index. */
  NO_INDEX,
  /** Parallel workers read a learned index, whatever their leader does. */
  INDEX_IN_WORKERS
}
