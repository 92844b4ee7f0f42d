package org.pglsi.benchmarks.report;

import static org.pglsi.benchmarks.report.Results.COAST;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The report's text, in the sections that the docs' markers name. */
final class Sections {
  private static final String RATIOS = "; in brackets, times GiST's speed.";

  /** These parts' sections name their command and machine, so they can be refreshed alone. */
  private static final List<String> SELF_DESCRIBED = List.of("library", "papers");

  record Section(String name, String heading, String text) {}

  private final Results results;
  private final List<Section> sections = new ArrayList<>();

  private Sections(Results results) {
    this.results = results;
  }

  /** Leaves out each section for which nothing was measured. */
  static List<Section> of(Results results) {
    Sections all = new Sections(results);
    all.addAll();
    return all.sections;
  }

  private void addAll() {
    add("machine", "Hardware and commands", "", machine());
    add("targets", "Targets", "", Targets.speedTable(results));
    add("build-targets", "Targets for build and size", "", Targets.buildTable(results));
    add(
        "queries",
        "Queries",
        "Microseconds per query" + RATIOS,
        coast("window", "count", "count_written", "knn", "heap"));
    add("clients", "Clients", "Queries per second" + RATIOS, coast("clients_1", "clients_8"));
    add(
        "inserts",
        "Inserts",
        "Seconds from the start of one `INSERT` into a table of "
            + sizeOf(COAST, "insert_base")
            + " rows"
            + RATIOS,
        coast("insert", "caught_up"));
    add(
        "builds",
        "Builds and sizes",
        sizeOf(COAST, "build") + " points" + RATIOS,
        coast("build", "bytes", "bytes_with_id"));
    add("cold", "Cold cache", "Microseconds" + RATIOS, coast("cold_first", "cold_next"));
    add(
        "writers",
        "Reads beside a writer",
        "Statements per second" + RATIOS,
        coast("reads_alone", "reads_beside_writer", "writes"));
    add("sets", "Other data", "Queries are in microseconds" + RATIOS, sets());
    copy("postgis", "PostGIS keys");
    copy("plans", "Plans on twin tables");
    copy("dimensions", "More dimensions");
    add("scale", "Scale", "", ScaleTable.of(results));
    copyWithRun("library", "library", "The library's targets");
    copyWithRun("papers", "learning", "What learning buys");
    copy("claims", "The papers' claims");
    copy("jts", "Against the JTS trees");
    copy("kd-tree", "Against the kd-tree");
    copyWithRun("papers", "experiments", "The papers' experiments");
  }

  private void copyWithRun(String part, String name, String heading) {
    String caption =
        results.runs().stream()
            .filter(run -> run.part().equals(part))
            .map(run -> "From `" + run.command() + "`, on " + run.machine() + ".")
            .collect(Collectors.joining());
    add(name, heading, caption, results.tables(name));
  }

  private void copy(String name, String heading) {
    add(name, heading, "", results.tables(name));
  }

  private void add(String name, String heading, String caption, String body) {
    if (!body.isEmpty()) {
      sections.add(new Section(name, heading, caption.isEmpty() ? body : caption + "\n\n" + body));
    }
  }

  /** Problems stand here too, so that the docs cannot show the figures without them. */
  private String machine() {
    Map<List<String>, List<String>> partsByRun = new LinkedHashMap<>();
    for (Results.Run run : results.runs()) {
      if (SELF_DESCRIBED.contains(run.part()) && run.finished()) {
        continue;
      }
      partsByRun
          .computeIfAbsent(
              List.of("`" + run.command() + "`", run.machine()), k -> new ArrayList<>())
          .add(run.part() + (run.finished() ? "" : " (**unfinished**)"));
    }
    List<List<String>> lines = new ArrayList<>();
    partsByRun.forEach(
        (run, parts) -> lines.add(List.of(String.join(", ", parts), run.get(0), run.get(1))));
    List<List<String>> problems = new ArrayList<>();
    for (Row row : results.all()) {
      row.problems()
          .forEach(
              (kind, text) -> problems.add(List.of(row.data(), row.title(), kind.title, text)));
    }
    return Markdown.table(List.of("Parts", "Command", "Machine"), 3, lines)
        + (problems.isEmpty() ? "" : "\n")
        + Markdown.table(List.of("Data", "Work", "Index", "Failure"), 4, problems);
  }

  private String sets() {
    return results.all().stream()
        .filter(row -> row.metric().equals("build") && !row.data().equals(COAST))
        .map(
            build ->
                table(
                    build.data() + ", " + Markdown.whole(build.n()) + " points",
                    results.of(
                        build.data(), "window", "count", "knn", "build", "bytes", "bytes_with_id")))
        .collect(Collectors.joining("\n"));
  }

  private String sizeOf(String data, String metric) {
    return results.of(data, metric).stream()
        .map(row -> Markdown.whole(row.n()))
        .collect(Collectors.joining());
  }

  private String coast(String... metrics) {
    return table("Work", results.of(COAST, metrics));
  }

  private static String table(String corner, List<Row> rows) {
    List<Kind> kinds =
        rows.stream().flatMap(row -> row.kinds().stream()).distinct().sorted().toList();
    List<String> header = new ArrayList<>(List.of(corner));
    kinds.forEach(kind -> header.add(kind.title));
    List<List<String>> lines = new ArrayList<>();
    for (Row row : rows) {
      List<String> cells = new ArrayList<>(List.of(row.title()));
      kinds.forEach(kind -> cells.add(cell(row, kind)));
      lines.add(cells);
    }
    return Markdown.table(header, 1, lines);
  }

  private static String cell(Row row, Kind kind) {
    if (row.problems().containsKey(kind)) {
      return "**failed**";
    }
    String value = row.value(kind).map(Markdown::number).orElse(Markdown.ABSENT);
    // Neither a size nor the writer's set pace is a speed.
    boolean isSpeed = !row.metric().startsWith("bytes") && !row.metric().equals("writes");
    return row.times(kind, Kind.GIST)
        .filter(times -> isSpeed && kind != Kind.GIST && kind != Kind.NONE)
        .map(times -> value + " (" + Markdown.ratio(times) + ")")
        .orElse(value);
  }
}
