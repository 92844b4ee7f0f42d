package org.pglsi.cli.compare;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/**
 * One index over all workloads of its subject.
 *
 * @param complete whether it has a time for each of them
 */
record Standing(Comparison.Index index, List<Measurement> runs, boolean complete) {
  /** What a ratio that was rounded to 0.00 counts as. */
  private static final double LEAST_RATIO = 0.005;

  static List<Standing> of(Comparison comparison, List<Measurement> alike) {
    int workloads = Measurement.group(alike, Labels::workload).size();
    return Measurement.group(alike, Measurement::indexName).values().stream()
        .map(
            runs ->
                new Standing(
                    comparison.index(runs.get(0).indexName()),
                    runs,
                    runs.stream().filter(m -> m.micros() != null).count() == workloads))
        .toList();
  }

  boolean differs() {
    return runs.stream().anyMatch(Measurement::differs);
  }

  /** Whether it answered everything, and rightly. */
  boolean sound() {
    return complete && !differs();
  }

  boolean isGist() {
    return index.kind().equals("gist");
  }

  long sizeBytes() {
    return runs.get(0).sizeBytes();
  }

  /** The scans that it was timed with. */
  String plans() {
    return runs.stream()
        .filter(m -> m.micros() != null)
        .map(Measurement::plan)
        .filter(Objects::nonNull)
        .distinct()
        .collect(Collectors.joining(", "));
  }

  /** Its speeds as multiples of GiST's, without the counts: those flatter it, by other SQL. */
  DoubleStream ratios() {
    return runs.stream()
        .filter(m -> !m.workload().equals("count"))
        .map(Measurement::timesGist)
        .filter(Objects::nonNull)
        .mapToDouble(ratio -> Math.max(LEAST_RATIO, ratio.doubleValue()));
  }

  /** The geometric mean of the ratios, or NaN if there are none. */
  double speed() {
    return Math.exp(ratios().map(Math::log).average().orElse(Double.NaN));
  }

  long wins() {
    return ratios().filter(ratio -> ratio > 1).count();
  }

  DoubleSummaryStatistics range() {
    return ratios().summaryStatistics();
  }
}
