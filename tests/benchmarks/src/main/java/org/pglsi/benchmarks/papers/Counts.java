package org.pglsi.benchmarks.papers;

import org.pglsi.benchmarks.harness.Reading;
import org.pglsi.benchmarks.harness.Testbed;
import org.pglsi.benchmarks.harness.Workload;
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
    figures.put(subject, Figures.INNER_NODES, (double) contender.innerNodes());
    for (Workload workload : Workload.of(contender)) {
      figures.putAnswers(subject, workload + " on " + contents, read(subject, contender, workload));
    }
  }

  /** Counts what the queries read, and returns a digest of their answers. */
  private long read(String subject, Contender contender, Workload workload) {
    Reading reading = Reading.of(contender, testbed, workload, new Hits());
    figures.put(subject, Figures.PAGES_READ, workload, reading.pages());
    figures.put(subject, Figures.NODES_READ, workload, reading.nodes());
    figures.put(subject, Figures.ROWS, workload, reading.rows());
    return reading.digest();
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

  private static int correct(Workload workload, Box query, Hits right, Hits found) {
    float farthest = Reading.distance(right, right.size() - 1, query);
    int correct = 0;
    for (int hit = 0; hit < found.size(); hit++) {
      if (workload == Workload.NEAREST_10
          ? Reading.distance(found, hit, query) <= farthest
          : query.holds(found.x(hit), found.y(hit))) {
        correct++;
      }
    }
    return correct;
  }
}
