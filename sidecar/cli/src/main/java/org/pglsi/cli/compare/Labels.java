package org.pglsi.cli.compare;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.IndexKinds;
import org.pglsi.index.spi.IndexKind;

/** The words and figures that the text and the page have in common. */
final class Labels {
  private Labels() {}

  static String kind(String accessMethod) {
    return switch (accessMethod) {
      case "gist" -> "GiST";
      case "spgist" -> "SP-GiST";
      default ->
          IndexKinds.find(accessMethod)
              .map(IndexKind::title)
              .orElse(accessMethod.toUpperCase(Locale.ROOT));
    };
  }

  static String workload(Measurement m) {
    String n = count(m.n());
    return switch (m.workload()) {
      case "window" -> "Window, " + n + " rows";
      case "count" -> "Count, " + n + " rows";
      case "knn" -> "Nearest " + n;
      case "heap" -> "From the heap, " + n + " rows";
      case "query" -> "Query " + n;
      default -> m.workload() + ", " + n;
    };
  }

  static String count(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  static String figure(@Nullable BigDecimal value) {
    return value == null ? "-" : String.format(Locale.ROOT, "%,.1f", value);
  }

  static String times(double ratio) {
    return String.format(Locale.ROOT, "%.2fx", ratio);
  }

  static String seconds(double seconds) {
    return String.format(Locale.ROOT, "%,.2f s", seconds);
  }

  static String size(long bytes) {
    return bytes < 1 << 20
        ? String.format(Locale.ROOT, "%,.0f KiB", bytes / 1024.0)
        : String.format(Locale.ROOT, "%,.1f MiB", bytes / 1048576.0);
  }

  /** The warnings, the indexes left out and the runs' notes, a line each. */
  static List<String> remarks(Comparison comparison) {
    List<String> lines = new ArrayList<>();
    comparison.warnings().forEach(warning -> lines.add("Warning: " + warning));
    comparison.leftOut().forEach(index -> lines.add(index.indexName() + " is " + index.note()));
    for (List<Measurement> runs :
        Measurement.group(comparison.measurements(), Measurement::indexName).values()) {
      List<Measurement> noted = runs.stream().filter(m -> m.note() != null).toList();
      Measurement.group(noted, m -> String.valueOf(m.note()))
          .forEach(
              (note, where) -> {
                String scope =
                    where.size() == runs.size()
                        ? ""
                        : where.stream().map(Labels::workload).collect(joining("; ", " (", ")"));
                lines.add(runs.get(0).indexName() + scope + ": " + note);
              });
    }
    return lines;
  }

  static String verdict(Comparison comparison) {
    if (comparison.answersDiffer()) {
      return "The answers DIFFER.";
    }
    if (comparison.complete()) {
      return "All answers agree.";
    }
    return comparison.measurements().isEmpty()
        ? "Nothing could be measured."
        : "Some runs could not be measured. The answers of the others agree.";
  }
}
