package org.pglsi.benchmarks.papers;

import org.pglsi.benchmarks.yardstick.Box;
import org.pglsi.benchmarks.yardstick.Contender;
import org.pglsi.benchmarks.yardstick.Hits;

/** All that is measured without a clock: answers, pages, sizes and recall. */
final class Counts {
  private final Testbed testbed;
  private final Figures figures;

  Counts(Testbed testbed, Figures figures) {
    this.testbed = testbed;
    this.figures = figures;
  }

  /** {@code contents} names the points that it holds; all who hold them must answer alike. */
  void take(String subject, Contender contender, String contents) {
    figures.put(subject, Figures.PAGES, (double) contender.pages());
    figures.put(subject, Figures.FILE_BYTES, (double) contender.fileBytes());
    figures.put(subject, Figures.INNER_BYTES, (double) contender.innerBytes());
    for (Workload workload : Workload.of(contender)) {
      figures.putAnswers(subject, workload + " on " + contents, read(subject, contender, workload));
    }
  }

  /** Counts what the queries read, and returns a digest of their answers. */
  private long read(String subject, Contender contender, Workload workload) {
    Hits hits = new Hits();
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
            mix(
                workload == Workload.NEAREST_10
                    ? Float.floatToIntBits(distance(hits, hit, query))
                    : hits.id(hit));
      }
    }
    figures.put(subject, Figures.PAGES_READ, workload, pages / workload.checked);
    figures.put(subject, Figures.NODES_READ, workload, nodes / workload.checked);
    figures.put(subject, Figures.ROWS, workload, rows / workload.checked);
    return digest;
  }

  /** Rounded, because contenders differ in the last bits of a distance. */
  private float distance(Hits hits, int hit, Box origin) {
    return (float)
        Math.sqrt(testbed.points.squaredDistance((int) hits.id(hit), origin.x0(), origin.y0()));
  }

  private static long mix(long value) {
    long mixed = (value + 1) * 0x9e3779b97f4a7c15L;
    return mixed ^ (mixed >>> 29);
  }

  /** The mean share of a query's right answers that the approximate query finds. */
  void takeRecall(String subject, Contender exact, Contender approximate) {
    Hits right = new Hits();
    Hits found = new Hits();
    for (Workload workload : Workload.ALL) {
      double shares = 0;
      int answered = 0;
      for (int i = 0; i < workload.checked; i++) {
        Box query = testbed.queries(workload)[i];
        workload.run(exact, query, right);
        workload.run(approximate, query, found);
        if (right.size() > 0) {
          shares += (double) correct(workload, query, right, found) / right.size();
          answered++;
        }
      }
      figures.put(subject, Figures.RECALL, workload, shares / answered);
      read(subject, approximate, workload);
    }
  }

  private int correct(Workload workload, Box query, Hits right, Hits found) {
    float farthest = distance(right, right.size() - 1, query);
    int correct = 0;
    for (int hit = 0; hit < found.size(); hit++) {
      int id = (int) found.id(hit);
      if (workload == Workload.NEAREST_10
          ? distance(found, hit, query) <= farthest
          : query.holds(testbed.points.x[id], testbed.points.y[id])) {
        correct++;
      }
    }
    return correct;
  }
}
