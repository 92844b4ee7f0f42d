package org.pglsi.benchmarks.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The project's targets on the coast data, and the tables that set the figures beside them. */
final class Targets {
  /** The least speed of the best kind, in times GiST's. An n of 0 stands for any. */
  private record Speed(String metric, long n, double times) {}

  private static final List<Speed> SPEEDS =
      List.of(
          new Speed("window", 10, 1.5),
          new Speed("window", 100, 2),
          new Speed("window", 1000, 2),
          new Speed("window", 100_000, 2),
          new Speed("count", 10, 3),
          new Speed("count", 1000, 10),
          new Speed("count", 100_000, 50),
          new Speed("count_written", 100_000, 10),
          new Speed("knn", 1, 4),
          new Speed("knn", 10, 4),
          new Speed("knn", 100, 3),
          new Speed("heap", 1000, 1),
          new Speed("clients_1", 10, 1.3),
          new Speed("clients_8", 10, 1),
          new Speed("clients_8", 1000, 2),
          new Speed("insert", 0, 2));
  private static final Map<Kind, Double> BUILD_SPEEDS =
      Map.of(Kind.LISA, 2.5, Kind.SPRIG, 2.5, Kind.IFX, 2.5, Kind.FHSIE, 1.0, Kind.RSMI, 0.5);
  private static final double BEST_BYTES = 10.5;
  private static final double WORST_BYTES = 11.55;

  /** A measured row, and the speed that its best kind should reach. */
  record Goal(Row row, double times) {}

  private Targets() {}

  static List<Goal> goals(Results results) {
    List<Goal> goals = new ArrayList<>();
    for (Speed speed : SPEEDS) {
      for (Row row : results.of(Results.COAST, speed.metric)) {
        if (speed.n == 0 || speed.n == row.n()) {
          goals.add(new Goal(row, speed.times));
        }
      }
    }
    return goals;
  }

  static String speedTable(Results results) {
    return Markdown.table(
        List.of(
            "Work",
            "Best kind",
            "Times GiST's speed",
            "Target",
            "Met",
            "Ahead of SP-GiST",
            "Every kind level with GiST"),
        2,
        goals(results).stream().map(Targets::speedLine).toList());
  }

  private static List<String> speedLine(Goal goal) {
    Row row = goal.row;
    Optional<Kind> best = row.best();
    Optional<Double> times = best.flatMap(kind -> row.times(kind, Kind.GIST));
    return List.of(
        row.title(),
        best.map(kind -> kind.title).orElse(Markdown.ABSENT),
        times.map(Markdown::ratio).orElse(Markdown.ABSENT),
        Markdown.plain(goal.times) + "×",
        times.map(t -> Markdown.verdict(t >= goal.times)).orElse(Markdown.ABSENT),
        best.flatMap(kind -> row.times(kind, Kind.SPGIST))
            .map(t -> Markdown.verdict(t > 1) + ", " + Markdown.ratio(t))
            .orElse(Markdown.ABSENT),
        times.isEmpty() ? Markdown.ABSENT : levelWithGist(row));
  }

  private static String levelWithGist(Row row) {
    List<String> behind = new ArrayList<>();
    for (Kind kind : row.learnedKinds()) {
      Optional<Double> times = row.times(kind, Kind.GIST);
      if (times.orElse(0.0) < 1) {
        behind.add(kind.title + " " + times.map(Markdown::ratio).orElse("failed"));
      }
    }
    return Markdown.verdict(behind.isEmpty())
        + (behind.isEmpty() ? "" : ": " + String.join(", ", behind));
  }

  /** Empty for indexes with an included column, to which these targets do not apply. */
  static String buildTable(Results results) {
    List<List<String>> lines = new ArrayList<>();
    for (Row bytes : results.of(Results.COAST, "bytes")) {
      Row build = results.find(Results.COAST, "build", bytes.n()).orElseThrow();
      for (Kind kind : build.learnedKinds()) {
        double target = BUILD_SPEEDS.getOrDefault(kind, 1.0);
        Optional<Double> times = build.times(kind, Kind.GIST);
        lines.add(
            List.of(
                "Build, times GiST's speed",
                kind.title,
                times.map(Markdown::ratio).orElse(Markdown.ABSENT),
                Markdown.plain(target) + "×",
                Markdown.verdict(times.orElse(0.0) >= target)));
      }
      bytes.best().ifPresent(kind -> lines.add(sizeLine("smallest", bytes, kind, BEST_BYTES)));
      bytes.learnedKinds().stream()
          .max((a, b) -> Double.compare(size(bytes, a), size(bytes, b)))
          .ifPresent(kind -> lines.add(sizeLine("largest", bytes, kind, WORST_BYTES)));
    }
    return Markdown.table(List.of("Work", "Kind", "Measured", "Target", "Met"), 2, lines);
  }

  private static List<String> sizeLine(String which, Row bytes, Kind kind, double target) {
    return List.of(
        "Bytes per point, the " + which,
        kind.title,
        bytes.value(kind).map(Markdown::number).orElse("failed"),
        "at most " + Markdown.plain(target),
        Markdown.verdict(size(bytes, kind) <= target));
  }

  private static double size(Row bytes, Kind kind) {
    return bytes.value(kind).orElse(Double.POSITIVE_INFINITY);
  }
}
