package org.pglsi.cli.compare;

import static java.util.stream.Collectors.toMap;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.pglsi.cli.text.TextTable;

/** A comparison as tables to read, with a row for each workload and a column for each index. */
final class TextReport {
  private final boolean markdown;
  private final List<String> blocks = new ArrayList<>();

  private TextReport(boolean markdown) {
    this.markdown = markdown;
  }

  static String render(Comparison comparison, boolean markdown) {
    TextReport report = new TextReport(markdown);
    for (int i = 0; i < comparison.statements().size(); i++) {
      report.add("Query " + (i + 1) + ":");
      report.addSql(comparison.statements().get(i));
    }
    comparison.bySubject().values().forEach(alike -> report.addTables(comparison, alike));
    Labels.remarks(comparison).forEach(report::add);
    comparison.recommendations().forEach(report::addAdvice);
    report.add(Labels.verdict(comparison));
    return String.join("\n", report.blocks);
  }

  private void addTables(Comparison comparison, List<Measurement> alike) {
    add(
        "%s, by %s: microseconds per query (times GiST's speed)"
            .formatted(comparison.table(), alike.get(0).comparedOn()),
        byWorkload(alike, TextReport::time));
    add("Index pages read per query", byWorkload(alike, m -> Labels.figure(m.pages())));
    List<Standing> standings = Standing.of(comparison, alike);
    int columns = standings.stream().anyMatch(s -> s.index().buildSeconds() != null) ? 5 : 4;
    TextTable indexes =
        new TextTable(List.of("Index", "Kind", "Plans", "Size", "Built in").subList(0, columns), 3);
    for (Standing standing : standings) {
      Comparison.Index index = standing.index();
      Double seconds = index.buildSeconds();
      indexes.add(
          List.of(
                  index.indexName(),
                  index.kind(),
                  standing.plans(),
                  Labels.size(standing.sizeBytes()),
                  seconds == null ? "-" : Labels.seconds(seconds))
              .subList(0, columns));
    }
    add("Indexes", indexes);
  }

  private void addAdvice(Recommendation advice) {
    add(
        "For %s: %s\n%s"
            .formatted(
                advice.comparedOn(), advice.headline(), String.join("\n", advice.reasons())));
    String statement = advice.statement();
    if (statement != null) {
      addSql(statement);
    }
  }

  private static TextTable byWorkload(List<Measurement> alike, Function<Measurement, String> cell) {
    Set<String> indexes = Measurement.group(alike, Measurement::indexName).keySet();
    List<String> header = new ArrayList<>(List.of("Workload"));
    header.addAll(indexes);
    TextTable table = new TextTable(header, 1);
    Measurement.group(alike, Labels::workload)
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

  private static String time(Measurement m) {
    return (m.differs() ? "WRONG " : "")
        + Labels.figure(m.micros())
        + (m.timesGist() == null ? "" : " (" + m.timesGist() + "x)");
  }

  /** In Markdown, a fence that is longer than any run of backticks in the text. */
  private void addSql(String sql) {
    String fence = "```";
    while (sql.contains(fence)) {
      fence += "`";
    }
    blocks.add(markdown ? fence + "sql\n" + sql + "\n" + fence + "\n" : sql + "\n");
  }

  private void add(String caption, TextTable table) {
    add(caption);
    blocks.add(markdown ? table.markdown() : table.plain());
  }

  private void add(String paragraph) {
    blocks.add((markdown ? TextTable.escapeMarkdown(paragraph) : paragraph) + "\n");
  }
}
