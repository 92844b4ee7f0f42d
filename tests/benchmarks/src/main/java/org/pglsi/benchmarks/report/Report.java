package org.pglsi.benchmarks.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.pglsi.benchmarks.report.Sections.Section;

/** Renders the results of scripts/benchmark as Markdown and charts, and puts them in the docs. */
public final class Report {
  private static final List<String> PAGES = List.of("performance.md", "papers.md", "postgis.md");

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
      if (results.failed()) {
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
    Map<Path, Page> pages = new LinkedHashMap<>();
    for (String name : PAGES) {
      Path file = docs.resolve(name);
      if (Files.exists(file)) {
        pages.put(file, new Page(Files.readString(file)));
      }
    }
    for (Section section : sections) {
      if (pages.values().stream().allMatch(page -> page.figures(section.name()).isEmpty())) {
        throw new IllegalArgumentException(
            "one of %s in %s needs a line %s and after it a line %s"
                .formatted(PAGES, docs, Page.marker(section.name()), Page.END));
      }
      pages.replaceAll(
          (file, page) -> page.withFigures(section.name(), section.text()).orElse(page));
    }
    for (Map.Entry<Path, Page> page : pages.entrySet()) {
      Files.writeString(page.getKey(), page.getValue().text());
    }
    writeCharts(docs.resolve("images"));
  }

  private void writeCharts(Path directory) throws IOException {
    Files.createDirectories(directory);
    for (Map.Entry<String, String> chart : charts.entrySet()) {
      Files.writeString(directory.resolve(chart.getKey()), chart.getValue());
    }
  }
}
