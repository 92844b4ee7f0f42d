package org.pglsi.benchmarks.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The files that the parts of scripts/benchmark leave. A line is data, metric, n, kind, value and
 * problem, or a {@code #name} and its text, with tabs between. A figure that comes several times
 * counts by its median. Some parts leave finished tables instead, in a {@link Page}.
 */
final class Results {
  static final String COAST = "coast";
  private static final List<String> PARTS =
      List.of(
          "build",
          "queries",
          "clients",
          "inserts",
          "cold",
          "writers",
          "sets",
          "postgis",
          "plans",
          "dimensions",
          "scale",
          "library",
          "papers");

  /** How a part was run. One that failed has not finished. */
  record Run(String part, String command, String machine, boolean finished) {}

  private final Map<String, Row> rows = new LinkedHashMap<>();
  private final Map<String, List<Double>> repeats = new HashMap<>();
  private final List<Page> pages = new ArrayList<>();
  private final List<Run> runs = new ArrayList<>();

  static Results read(Path directory) throws IOException {
    Results results = new Results();
    for (String part : PARTS) {
      Path file = directory.resolve(part + ".tsv");
      if (Files.exists(file)) {
        results.add(part, Files.readAllLines(file));
      }
      Path page = directory.resolve(part + ".md");
      if (Files.exists(page)) {
        results.pages.add(new Page(Files.readString(page)));
      }
    }
    return results;
  }

  private void add(String part, List<String> lines) {
    Map<String, String> notes = new LinkedHashMap<>();
    for (String line : lines) {
      String[] fields = line.split("\t", -1);
      try {
        if (line.startsWith("#")) {
          notes.put(fields[0], fields[1]);
        } else {
          addFigure(fields);
        }
      } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
        throw new IllegalArgumentException(
            part + ".tsv has a line that is no figure; run that part again: " + line, e);
      }
    }
    runs.add(
        new Run(
            part,
            notes.getOrDefault("#command", ""),
            notes.getOrDefault("#machine", ""),
            notes.containsKey("#finished")));
  }

  private void addFigure(String[] fields) {
    Row row =
        rows.computeIfAbsent(
            String.join("\t", fields[0], fields[1], fields[2]),
            key ->
                new Row(
                    fields[0],
                    fields[1],
                    Long.parseLong(fields[2]),
                    new EnumMap<>(Kind.class),
                    new EnumMap<>(Kind.class)));
    Kind kind = Kind.named(fields[3]);
    if (!fields[5].isEmpty()) {
      row.problems().put(kind, fields[5]);
      row.values().remove(kind);
    } else if (!row.problems().containsKey(kind)) {
      List<Double> values =
          repeats.computeIfAbsent(
              String.join("\t", fields[0], fields[1], fields[2], fields[3]),
              key -> new ArrayList<>());
      values.add(Double.parseDouble(fields[4]));
      values.sort(null);
      row.values()
          .put(kind, (values.get((values.size() - 1) / 2) + values.get(values.size() / 2)) / 2);
    }
  }

  /** Whether a learned kind has a problem, or GiST, on which every ratio rests. */
  boolean failed() {
    return rows.values().stream()
        .flatMap(row -> row.problems().keySet().stream())
        .anyMatch(kind -> kind != Kind.SPGIST && kind != Kind.POSTGIS);
  }

  /** The finished tables of this name, or nothing. */
  String tables(String name) {
    return pages.stream().flatMap(page -> page.figures(name).stream()).findFirst().orElse("");
  }

  List<Run> runs() {
    return runs;
  }

  List<Row> all() {
    return List.copyOf(rows.values());
  }

  /** The rows of some metrics on one set, by metric and then as they were measured. */
  List<Row> of(String data, String... metrics) {
    List<Row> chosen = new ArrayList<>();
    for (String metric : metrics) {
      rows.values().stream()
          .filter(row -> row.data().equals(data) && row.metric().equals(metric))
          .forEach(chosen::add);
    }
    return chosen;
  }

  Optional<Row> find(String data, String metric, long n) {
    return of(data, metric).stream().filter(row -> row.n() == n).findFirst();
  }
}
