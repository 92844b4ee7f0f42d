package org.pglsi.benchmarks.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.pglsi.benchmarks.report.Sections.Section;

/** Renders the results of scripts/benchmark as Markdown and charts, and puts them in the docs. */
public final class Report {
  private static final String END = "<!-- end -->";

  private final List<Section> sections;
  private final Map<String, String> charts;

  Report(Results results) {
    this.sections = Sections.of(results);
    this.charts = Charts.of(results);
  }

  /** Takes the directory of results and, to update the docs, theirs. */
  public static void main(String[] args) throws IOException {
    Path directory = Path.of(args[0]);
    try {
      Results results = Results.read(directory);
      if (results.runs().isEmpty()) {
        throw new IllegalArgumentException(directory + " holds no results; run a part first");
      }
      Report report = new Report(results);
      System.out.print(report.markdown());
      Files.writeString(directory.resolve("report.md"), report.markdown());
      report.writeCharts(directory);
      if (args.length > 1) {
        report.updateDocs(Path.of(args[1]));
      }
      if (results.all().stream().anyMatch(row -> !row.problems().isEmpty())) {
        throw new IllegalArgumentException("some measurements failed; the report lists them");
      }
    } catch (IllegalArgumentException e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }
  }

  String markdown() {
    StringBuilder text = new StringBuilder("# Benchmark\n");
    for (Section section : sections) {
      text.append("\n## ").append(section.heading()).append("\n\n").append(section.text());
    }
    return text.toString();
  }

  /** Sections without new figures keep their old ones. A missing marker changes nothing. */
  void updateDocs(Path docs) throws IOException {
    Path file = docs.resolve("performance.md");
    String page = Files.readString(file);
    for (Section section : sections) {
      String marker = "<!-- figures: " + section.name() + " -->";
      int start = page.indexOf(marker);
      int end = page.indexOf(END, start);
      // Without its own end, a section would swallow the prose up to the next one's.
      if (start < 0 || end < 0 || page.lastIndexOf("<!-- figures:", end) != start) {
        throw new IllegalArgumentException(
            file + " needs a line " + marker + " and after it a line " + END);
      }
      page = page.substring(0, start) + marker + "\n" + section.text() + "\n" + page.substring(end);
    }
    Files.writeString(file, page);
    writeCharts(docs.resolve("images"));
  }

  private void writeCharts(Path directory) throws IOException {
    Files.createDirectories(directory);
    for (Map.Entry<String, String> chart : charts.entrySet()) {
      Files.writeString(directory.resolve(chart.getKey()), chart.getValue());
    }
  }
}
