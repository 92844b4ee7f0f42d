package org.pglsi.benchmarks.papers;

import static org.pglsi.benchmarks.harness.Table.number;
import static org.pglsi.benchmarks.papers.Figures.APPROXIMATE;
import static org.pglsi.benchmarks.papers.Figures.MICROS;
import static org.pglsi.benchmarks.papers.Figures.PAGES_READ;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.pglsi.benchmarks.harness.Table;
import org.pglsi.benchmarks.harness.Turns;
import org.pglsi.benchmarks.harness.Workload;

/** The figures as a Markdown page. Its prose is the resource {@code report.md}. */
final class Report {
  private final Request request;
  private final Figures figures;
  private final int points;
  private final int sample;

  Report(Request request, Figures figures, int points, int sample) {
    this.request = request;
    this.figures = figures;
    this.points = points;
    this.sample = sample;
  }

  String markdown() throws IOException {
    Map<String, Object> parts = new HashMap<>();
    parts.put("data", request.dataName());
    parts.put("points", Table.whole(points));
    parts.put("sample", Table.whole(sample));
    parts.put("settings", request.settings());
    parts.put("out", request.out().getFileName());
    parts.put("hardware", hardware());
    parts.put("pageCapacity", request.pageCapacity());
    parts.put("rounds", request.rounds() == 1 ? "one round" : request.rounds() + " rounds");
    parts.put("smallLeaf", Entrant.SMALL_LEAF);
    parts.put("batches", Trial.BATCHES);
    parts.put("sampleBatches", Trial.SAMPLE_BATCHES);
    parts.put("warmups", 2 * QueryBenchmark.WARMUPS);
    parts.put("iterations", QueryBenchmark.ITERATIONS);
    parts.put("millis", QueryBenchmark.ITERATION_MILLIS);
    parts.put("turns", Race.TURNS);
    parts.put("warmTurns", Race.WARM_TURNS);
    parts.put("claims", new Claims(figures).table());
    parts.put("jts", race());
    parts.put("learning", learning());
    parts.put("learningTurns", Turns.TIMED);
    parts.put("nearest", against(List.of(Workload.NEAREST_10), Entrant.KDTREE));
    parts.put("times", perQuery(MICROS));
    parts.put("pages", perQuery(PAGES_READ));
    parts.put("sizes", sizes());
    parts.put("updates", updates());
    parts.put("sprig", sprigModels());
    parts.put("queries", queries());
    parts.put("structures", structures());
    try (InputStream in = Objects.requireNonNull(Report.class.getResourceAsStream("report.md"))) {
      return Pattern.compile("\\{(\\w+)}")
          .matcher(new String(in.readAllBytes(), StandardCharsets.UTF_8))
          .replaceAll(
              name ->
                  Matcher.quoteReplacement(
                      Objects.requireNonNull(parts.get(name.group(1))).toString().strip()));
    }
  }

  private static String hardware() throws IOException {
    Path info = Path.of("/proc/cpuinfo");
    List<String> lines = Files.isReadable(info) ? Files.readAllLines(info) : List.of();
    String processor =
        lines.stream()
            .filter(line -> line.startsWith("model name"))
            .map(line -> line.substring(line.indexOf(':') + 1).strip())
            .findFirst()
            .orElse(System.getProperty("os.arch"));
    long memory =
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
    return "%s cores (%s), %s GB of memory and Java %s"
        .formatted(
            Runtime.getRuntime().availableProcessors(),
            processor,
            memory >> 30,
            System.getProperty("java.version"));
  }

  private static List<String> row(
      String first, List<Workload> workloads, Function<Workload, String> cell, String... last) {
    List<String> cells = new ArrayList<>(List.of(first));
    workloads.forEach(workload -> cells.add(cell.apply(workload)));
    cells.addAll(List.of(last));
    return cells;
  }

  /** Each kind's speed as a multiple of the rival's. */
  private Table against(List<Workload> workloads, Entrant rival) {
    Table table = new Table(row("Times the speed", workloads, w -> w.title, "Ahead in all"));
    for (Entrant kind : Entrant.KINDS) {
      ToDoubleFunction<Workload> speed =
          w -> figures.get(rival.key(), MICROS, w) / figures.get(kind.key(), MICROS, w);
      table.add(
          row(kind.title, workloads, w -> number(speed.applyAsDouble(w)), ahead(workloads, speed)));
    }
    return table;
  }

  private Table race() {
    List<Workload> workloads = Workload.WINDOWS;
    String head = "Times the speed (turns won of " + Race.TURNS + ")";
    Table table = new Table(row(head, workloads, w -> w.title, "Ahead in all"));
    for (Entrant kind : Entrant.KINDS) {
      for (Entrant rival : Race.RIVALS) {
        String subject = Race.subject(kind, rival);
        ToDoubleFunction<Workload> speed = w -> figures.get(subject, Figures.SPEED, w);
        Function<Workload, String> cell =
            w ->
                "%s (%s)"
                    .formatted(
                        number(speed.applyAsDouble(w)),
                        Table.whole(figures.get(subject, Figures.TURNS_WON, w)));
        table.add(
            row(kind.title + " against " + rival.title, workloads, cell, ahead(workloads, speed)));
      }
    }
    return table;
  }

  private static String ahead(List<Workload> workloads, ToDoubleFunction<Workload> speed) {
    double least = workloads.stream().mapToDouble(speed).min().orElseThrow();
    return Double.isNaN(least) ? Table.NONE : least > 1 ? "yes" : "no";
  }

  private Table learning() {
    List<String> heads = new ArrayList<>(List.of("Index", "Way to the entries"));
    Learning.WORKLOADS.forEach(w -> heads.addAll(List.of(w.title + ", µs", "Pages")));
    Table table = new Table(heads);
    for (Entrant kind : Entrant.KINDS) {
      table.add(learningRow(kind.title, "Model", Learning.subject(kind, Learning.MODEL)));
      table.add(learningRow(kind.title, "Plain search", Learning.subject(kind, Learning.PLAIN)));
    }
    table.add(learningRow("Grid", "Binary search", Learning.PAGED_GRID));
    table.add(learningRow("Packed R-tree", "Descent", Learning.PAGED_RTREE));
    table.add(learningRow("Grid, unpacked in memory", "Binary search", Learning.GRID_IN_MEMORY));
    return table;
  }

  private List<String> learningRow(String index, String way, String subject) {
    List<String> cells = new ArrayList<>(List.of(index, way));
    for (Workload workload : Learning.WORKLOADS) {
      double speed = figures.get(subject, Figures.SPEED, workload);
      cells.add(
          number(figures.get(subject, MICROS, workload))
              + (Double.isNaN(speed) ? "" : " (" + number(speed) + "×)"));
      cells.add(number(figures.get(subject, PAGES_READ, workload)));
    }
    return cells;
  }

  private Table perQuery(String name) {
    Table table =
        new Table(row(name.equals(MICROS) ? "µs" : "Pages read", Workload.ALL, w -> w.title));
    for (Entrant entrant : Entrant.TIMED) {
      for (String form : List.of("", APPROXIMATE)) {
        String subject = entrant.key() + form;
        if (!Double.isNaN(figures.get(subject, name, Workload.POINT))) {
          table.add(
              row(
                  entrant.title + form.replace(".", ", "),
                  Workload.ALL,
                  w -> number(figures.get(subject, name, w))));
        }
      }
    }
    return table;
  }

  private Table sizes() {
    Table table =
        new Table(
            List.of(
                "Contender",
                "Build, s",
                "Heap, bytes a point",
                "Files, bytes a point",
                "Inner nodes",
                "Their kB"));
    for (Entrant entrant : Entrant.TIMED) {
      String subject = entrant.key();
      if (!Double.isNaN(figures.get(subject, Figures.BUILD_SECONDS))) {
        table.add(
            List.of(
                entrant.title,
                number(figures.get(subject, Figures.BUILD_SECONDS)),
                number(figures.get(subject, Figures.HEAP_BYTES) / points),
                number(figures.get(subject, Figures.FILE_BYTES) / points),
                Table.whole(figures.get(subject, Figures.INNER_NODES)),
                number(figures.get(subject, Figures.INNER_BYTES) / 1000)));
      }
    }
    return table;
  }

  private Table updates() {
    Table table =
        new Table(row("Pages read", Workload.ALL, w -> w.title, "Size in pages", "Files, MB"));
    for (Entrant entrant :
        List.of(
            Entrant.LISA_UPDATED,
            Entrant.RSMI_UPDATED,
            Entrant.STR_REPACKED,
            Entrant.LISA_SAMPLE,
            Entrant.RTREE_SAMPLE,
            Entrant.RSTAR_SAMPLE)) {
      for (Stage stage : Stage.values()) {
        String subject = stage.of(entrant);
        double pages = figures.get(subject, Figures.PAGES);
        double bytes = figures.get(subject, Figures.FILE_BYTES);
        String title =
            entrant.title.replace("*", "\\*")
                + (entrant.onSample() ? " (sample), " : ", ")
                + stage.title;
        if (!Double.isNaN(pages)) {
          table.add(
              row(
                  title,
                  Workload.ALL,
                  w -> pagesAndNodes(subject, w),
                  Table.whole(pages),
                  bytes > 0 ? number(bytes / 1e6) : Table.NONE));
        }
      }
    }
    return table;
  }

  private String pagesAndNodes(String subject, Workload workload) {
    double nodes = figures.get(subject, Figures.NODES_READ, workload);
    return number(figures.get(subject, PAGES_READ, workload))
        + (nodes > 0 ? " + " + number(nodes) : "");
  }

  private Table sprigModels() {
    Table table = new Table(List.of("Model", "Mean error in columns plus rows", "Bytes"));
    double printed = figures.get(Figures.PRINTED_IH_TREE, Figures.MODEL_ERROR);
    table.add(List.of("The IH-tree as printed", number(printed), Table.NONE));
    for (String model : Trial.SPRIG_MODELS) {
      String subject = Figures.sprigModel(model);
      table.add(
          List.of(
              "`" + model + "`",
              number(figures.get(subject, Figures.MODEL_ERROR)),
              Table.whole(figures.get(subject, Figures.MODEL_BYTES))));
    }
    return table;
  }

  private Table queries() {
    Table table = new Table(row("Queries", Workload.ALL, w -> w.title));
    table.add(row("Timed in turn", Workload.ALL, w -> Table.whole(w.queries)));
    table.add(row("Checked and counted", Workload.ALL, w -> Table.whole(w.checked)));
    table.add(row("Mean rows", Workload.ALL, w -> number(rows(w))));
    return table;
  }

  private double rows(Workload workload) {
    return Entrant.TIMED.stream()
        .mapToDouble(entrant -> figures.get(entrant.key(), Figures.ROWS, workload))
        .filter(Double::isFinite)
        .findFirst()
        .orElse(Double.NaN);
  }

  private Table structures() {
    Table table = new Table(List.of("Kind", "As built"));
    for (Entrant entrant : Entrant.TIMED) {
      String description = figures.text(entrant.key(), Figures.DESCRIPTION);
      if (!description.isEmpty()) {
        table.add(List.of(entrant.title, description));
      }
    }
    return table;
  }
}
