package org.pglsi.benchmarks.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Each kind at each size, beside the targets for memory and for the growth of build time. */
final class ScaleTable {
  private static final double GROWTH_PER_TENFOLD = 12;
  private static final double BUILD_MEBIBYTES = 8192;
  private static final List<String> HEADER =
      List.of(
          "Kind",
          "Points",
          "Build, s",
          "Growth per tenfold",
          "At most 12×",
          "Peak resident, MiB",
          "Within 8 GiB",
          "Serves in 512 MiB",
          "Open, s",
          "Window, N=10, µs",
          "N=1,000, µs",
          "Nearest, k=10, µs");

  private ScaleTable() {}

  static String of(Results results) {
    List<Row> builds =
        results.all().stream()
            .filter(row -> row.metric().equals("scale_build"))
            .sorted(Comparator.comparingLong(Row::n))
            .toList();
    List<List<String>> lines = new ArrayList<>();
    for (Kind kind : Kind.values()) {
      Row smaller = null;
      for (Row build : builds) {
        if (build.kinds().contains(kind)) {
          lines.add(line(results, kind, build, smaller));
          smaller = build;
        }
      }
    }
    return Markdown.table(HEADER, 1, lines);
  }

  private static List<String> line(Results results, Kind kind, Row build, @Nullable Row smaller) {
    Optional<Double> growth = smaller == null ? Optional.empty() : growth(kind, smaller, build);
    Optional<Double> memory = beside(results, build, "scale_build_memory", kind);
    boolean built = build.value(kind).isPresent();
    List<String> cells = new ArrayList<>();
    cells.add(kind.title);
    cells.add(Markdown.whole(build.n()));
    cells.add(build.value(kind).map(Markdown::number).orElse("failed"));
    cells.add(growth.map(times -> Markdown.number(times) + "×").orElse(Markdown.ABSENT));
    cells.add(
        growth.map(times -> Markdown.verdict(times <= GROWTH_PER_TENFOLD)).orElse(Markdown.ABSENT));
    cells.add(memory.map(Markdown::number).orElse(Markdown.ABSENT));
    cells.add(Markdown.verdict(memory.filter(peak -> peak <= BUILD_MEBIBYTES).isPresent()));
    cells.add(
        built
            ? Markdown.verdict(beside(results, build, "scale_window_10", kind).isPresent())
            : Markdown.ABSENT);
    for (String metric : List.of("open", "window_10", "window_1000", "knn_10")) {
      cells.add(
          beside(results, build, "scale_" + metric, kind)
              .map(Markdown::number)
              .orElse(Markdown.ABSENT));
    }
    return cells;
  }

  /** The sizes need not be ten times apart: the growth is scaled as a power. */
  private static Optional<Double> growth(Kind kind, Row smaller, Row larger) {
    double tenfolds = Math.log10((double) larger.n() / smaller.n());
    return smaller
        .value(kind)
        .flatMap(before -> larger.value(kind).map(after -> Math.pow(after / before, 1 / tenfolds)));
  }

  private static Optional<Double> beside(Results results, Row build, String metric, Kind kind) {
    return results.find(build.data(), metric, build.n()).flatMap(row -> row.value(kind));
  }
}
