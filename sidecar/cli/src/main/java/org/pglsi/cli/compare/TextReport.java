package org.pglsi.cli.compare;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toMap;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A comparison as tables to read, with a row for each workload and a column for each index. */
final class TextReport {
  private final boolean markdown;
  private final List<String> blocks = new ArrayList<>();

  private TextReport(boolean markdown) {
    this.markdown = markdown;
  }

  static String render(Comparison comparison, boolean markdown) {
    TextReport report = new TextReport(markdown);
    group(comparison.measurements(), Measurement::comparedOn)
        .forEach((key, alike) -> report.addTables(comparison.table() + ", by " + key, alike));
    report.addRemarks(comparison);
    return String.join("\n", report.blocks);
  }

  private void addTables(String subject, List<Measurement> alike) {
    add(
        subject + ": microseconds per query (times GiST's speed)",
        byWorkload(alike, TextReport::time));
    add("Index pages read per query", byWorkload(alike, m -> figure(m.pages())));
    TextTable indexes = new TextTable(List.of("Index", "Kind", "Plans", "Size"), 3);
    group(alike, Measurement::indexName)
        .forEach(
            (name, runs) ->
                indexes.add(
                    List.of(name, runs.get(0).kind(), plans(runs), size(runs.get(0).sizeBytes()))));
    add("Indexes", indexes);
  }

  private void addRemarks(Comparison comparison) {
    comparison.warnings().forEach(warning -> add("Warning: " + warning));
    comparison.leftOut().forEach(index -> add(index.indexName() + " is " + index.note()));
    for (List<Measurement> runs :
        group(comparison.measurements(), Measurement::indexName).values()) {
      List<Measurement> noted = runs.stream().filter(m -> m.note() != null).toList();
      group(noted, m -> String.valueOf(m.note()))
          .forEach(
              (note, where) -> {
                String scope =
                    where.size() == runs.size()
                        ? ""
                        : where.stream().map(TextReport::title).collect(joining("; ", " (", ")"));
                add(runs.get(0).indexName() + scope + ": " + note);
              });
    }
    add(verdict(comparison));
  }

  private static String verdict(Comparison comparison) {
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

  private static TextTable byWorkload(List<Measurement> alike, Function<Measurement, String> cell) {
    Set<String> indexes = group(alike, Measurement::indexName).keySet();
    List<String> header = new ArrayList<>(List.of("Workload"));
    header.addAll(indexes);
    TextTable table = new TextTable(header, 1);
    group(alike, TextReport::title)
        .forEach(
            (title, runs) -> {
              // An index that has no nearest-neighbour search has no such measurement.
              Map<String, String> cells =
                  runs.stream().collect(toMap(Measurement::indexName, cell));
              List<String> row = new ArrayList<>(List.of(title));
              indexes.forEach(index -> row.add(cells.getOrDefault(index, "-")));
              table.add(row);
            });
    return table;
  }

  private static String title(Measurement m) {
    String form =
        switch (m.workload()) {
          case "window" -> "Window, %,d rows";
          case "count" -> "Count, %,d rows";
          case "knn" -> "Nearest %,d";
          case "heap" -> "From the heap, %,d rows";
          default -> m.workload() + ", %,d";
        };
    return String.format(Locale.ROOT, form, m.n());
  }

  private static String time(Measurement m) {
    return (m.differs() ? "WRONG " : "")
        + figure(m.micros())
        + (m.timesGist() == null ? "" : " (" + m.timesGist() + "x)");
  }

  private static String figure(@Nullable BigDecimal value) {
    return value == null ? "-" : String.format(Locale.ROOT, "%,.1f", value);
  }

  private static String plans(List<Measurement> runs) {
    return runs.stream()
        .filter(m -> m.micros() != null)
        .map(Measurement::plan)
        .filter(Objects::nonNull)
        .distinct()
        .collect(joining(", "));
  }

  private static String size(long bytes) {
    return bytes < 1 << 20
        ? String.format(Locale.ROOT, "%,.0f KiB", bytes / 1024.0)
        : String.format(Locale.ROOT, "%,.1f MiB", bytes / 1048576.0);
  }

  private static Map<String, List<Measurement>> group(
      List<Measurement> measurements, Function<Measurement, String> key) {
    return measurements.stream().collect(groupingBy(key, LinkedHashMap::new, toList()));
  }

  private void add(String caption, TextTable table) {
    add(caption);
    blocks.add(markdown ? table.markdown() : table.plain());
  }

  private void add(String paragraph) {
    blocks.add((markdown ? TextTable.escapeMarkdown(paragraph) : paragraph) + "\n");
  }
}
