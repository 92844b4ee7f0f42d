package org.pglsi.benchmarks.harness;

import org.pglsi.benchmarks.yardstick.Box;
import org.pglsi.benchmarks.yardstick.Contender;
import org.pglsi.benchmarks.yardstick.Hits;

/** The pages, nodes and rows of a workload's mean checked query, and a digest of the answers. */
public record Reading(double pages, double nodes, double rows, long digest) {
  /** The digest covers every column that {@code hits} asks for, and not the order of the rows. */
  public static Reading of(Contender contender, Testbed testbed, Workload workload, Hits hits) {
    long digest = 0;
    double pages = 0;
    double nodes = 0;
    double rows = 0;
    for (int i = 0; i < workload.checked; i++) {
      Box query = testbed.queries(workload)[i];
      workload.run(contender, query, hits);
      pages += (double) contender.pagesRead();
      nodes += (double) contender.nodesRead();
      rows += hits.size();
      digest = mix(digest);
      for (int hit = 0; hit < hits.size(); hit++) {
        // Equally near neighbours may stand for each other, so their distances are compared.
        digest +=
            workload == Workload.NEAREST_10
                ? mix(Float.floatToIntBits(distance(hits, hit, query)))
                : digest(hits, hit);
      }
    }
    int queries = workload.checked;
    return new Reading(pages / queries, nodes / queries, rows / queries, digest);
  }

  /** Rounded, because contenders differ in the last bits of a distance. */
  public static float distance(Hits hits, int hit, Box origin) {
    double dx = hits.x(hit) - origin.x0();
    double dy = hits.y(hit) - origin.y0();
    return (float) Math.sqrt(dx * dx + dy * dy);
  }

  /** Adding zero turns −0.0 into 0.0, as Lucene's tree does. */
  private static long digest(Hits hits, int hit) {
    long digest = mix(hits.id(hit));
    if (hits.hasCoordinates()) {
      digest = mix(digest ^ Double.doubleToLongBits(hits.x(hit) + 0.0));
      digest = mix(digest ^ Double.doubleToLongBits(hits.y(hit) + 0.0));
    }
    return digest;
  }

  private static long mix(long value) {
    long mixed = (value + 1) * 0x9e3779b97f4a7c15L;
    return mixed ^ (mixed >>> 29);
  }
}
