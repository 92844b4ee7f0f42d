package org.pglsi.e2e.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;

/** Tells from the server's counts of scans and entries whether a query read a learned index. */
record IndexReads(Database db, String indexes) {
  private static final String INDEXES =
      """
      SELECT ARRAY(SELECT c.oid FROM pg_class c JOIN pg_am a ON a.oid = c.relam
                   WHERE a.amhandler::text LIKE '%lsi_handler')""";

  /** The counts that this session has not reported yet. */
  private static final String OWN =
      "pg_stat_get_xact_numscans(i) + pg_stat_get_xact_tuples_returned(i)";

  /** A worker reports its counts as it ends, which the leader waits for. */
  private static final String REPORTED = "pg_stat_get_numscans(i)";

  static IndexReads of(Database db) {
    return new IndexReads(db, db.withoutIndexes(() -> db.value(INDEXES)));
  }

  /** The rows of a query, which must read an index as expected. */
  List<String> checkedRows(String query, List<Expect> expectations) {
    boolean inWorkers = expectations.contains(Expect.INDEX_IN_WORKERS);
    // Within a transaction a session keeps its counts to itself.
    boolean ownTransaction = !db.isInTransaction();
    if (ownTransaction) {
      db.execute("BEGIN");
    }
    try {
      long before = count(inWorkers);
      List<String> rows = db.rows(query);
      long reads = count(inWorkers) - before;
      if (expectations.contains(Expect.NO_INDEX)) {
        assertThat(reads).withFailMessage("a learned index ran for %s", query).isZero();
      } else {
        assertThat(reads)
            .withFailMessage(
                "no learned index ran%s for %s", inWorkers ? " in a worker" : "", query)
            .isPositive();
      }
      return rows;
    } finally {
      if (ownTransaction && db.isInTransaction()) {
        db.execute("COMMIT");
      }
    }
  }

  private long count(boolean inWorkers) {
    if (inWorkers) {
      db.execute("SELECT pg_stat_clear_snapshot()");
    }
    String sum = "SELECT coalesce(sum(%s), 0) FROM unnest(?::oid[]) i";
    return Long.parseLong(db.value(sum.formatted(inWorkers ? REPORTED : OWN), indexes));
  }
}
