package org.pglsi.benchmarks.harness;

import org.pglsi.benchmarks.yardstick.Box;
import org.pglsi.benchmarks.yardstick.Contender;
import org.pglsi.benchmarks.yardstick.Hits;

/** The time and the rows of a run of queries. */
public record Lap(long nanos, long rows) {
  /** Runs {@code count} queries of a workload from number {@code first} on, wrapping round. */
  public static Lap run(
      Contender contender, Testbed testbed, Workload workload, int first, int count, Hits hits) {
    Box[] queries = testbed.queries(workload);
    long rows = 0;
    long start = System.nanoTime();
    for (int i = 0; i < count; i++) {
      workload.run(contender, queries[(first + i) % queries.length], hits);
      rows += hits.size();
    }
    return new Lap(System.nanoTime() - start, rows);
  }
}
