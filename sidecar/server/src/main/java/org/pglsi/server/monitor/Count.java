package org.pglsi.server.monitor;

/** What a sidecar counts for its connections. */
public enum Count {
  CONNECTIONS,
  PLAN_REQUESTS,
  EXECUTE_REQUESTS,
  FETCH_REQUESTS,
  BUILD_REQUESTS,
  JOURNAL_REQUESTS,
  OTHER_REQUESTS,
  PAGES_READ,
  BUILDS_BEGUN,
  BUILDS_FINISHED,
  BUILDS_ABANDONED,
  TRAINED_ENTRIES,
  TRAINING_NANOS;

  /** Where this count lies in an array of all. It is never stored, so counts may be reordered. */
  @SuppressWarnings("EnumOrdinal")
  int slot() {
    return ordinal();
  }
}
