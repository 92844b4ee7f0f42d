package org.pglsi.benchmarks.report;

import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.pglsi.benchmarks.report.Targets.Goal;

/** The charts of the coast figures. */
final class Charts {
  private static final int WIDTH = 860;
  private static final int PLOT_LEFT = 250;
  private static final int PLOT_RIGHT = WIDTH - 30;
  private static final int PLOT_TOP = 84;
  private static final int BAND = 36;
  private static final int BAR = 24;

  private Charts() {}

  /** Each chart that has figures, by its file's name. */
  static Map<String, String> of(Results results) {
    Map<String, String> charts = new LinkedHashMap<>();
    List<Goal> goals = Targets.goals(results);
    if (!goals.isEmpty()) {
      charts.put("speed.svg", speed(goals));
    }
    List<Row> panels = results.of(Results.COAST, "bytes", "bytes_with_id", "build");
    if (!panels.isEmpty()) {
      charts.put("size-and-build.svg", bars(panels));
    }
    return charts;
  }

  private static String speed(List<Goal> goals) {
    List<Kind> kinds =
        goals.stream()
            .flatMap(goal -> goal.row().kinds().stream())
            .filter(kind -> kind != Kind.NONE && kind != Kind.GIST)
            .distinct()
            .sorted()
            .toList();
    DoubleSummaryStatistics range = new DoubleSummaryStatistics();
    range.accept(1);
    for (Goal goal : goals) {
      range.accept(goal.times());
      kinds.forEach(kind -> goal.row().times(kind, Kind.GIST).ifPresent(range::accept));
    }
    double low = range.getMin() / 1.2;
    double high = range.getMax() * 1.2;
    DoubleUnaryOperator place =
        times ->
            PLOT_LEFT + (PLOT_RIGHT - PLOT_LEFT) * Math.log(times / low) / Math.log(high / low);

    String title = "Times GiST's speed, through SQL. Further right is faster";
    int height = goals.size() * BAND;
    Svg svg = new Svg(WIDTH, PLOT_TOP + height + 12, title);
    svg.label(12, 18, "start", title);
    legend(svg, kinds);
    for (int i = 0; i < goals.size(); i += 2) {
      svg.box(0, PLOT_TOP + i * BAND, WIDTH, BAND, "band");
    }
    for (int power = (int) Math.floor(Math.log10(low)); power <= Math.log10(high); power++) {
      for (int digit : new int[] {1, 2, 5}) {
        double tick = Double.parseDouble(digit + "e" + power);
        if (tick >= low && tick <= high) {
          double x = place.applyAsDouble(tick);
          svg.box(x - 0.5, PLOT_TOP, 1, height, tick == 1 ? "ink" : "grid");
          svg.label(x, PLOT_TOP - 11, "middle", tick == 1 ? "GiST" : Markdown.plain(tick) + "×");
        }
      }
    }
    for (int i = 0; i < goals.size(); i++) {
      Row row = goals.get(i).row();
      double top = PLOT_TOP + i * BAND;
      svg.label(12, top + BAND / 2.0, "start", row.title());
      svg.box(place.applyAsDouble(goals.get(i).times()) - 1.5, top + 4, 3, BAND - 8, "ink");
      for (int k = 0; k < kinds.size(); k++) {
        Kind kind = kinds.get(k);
        // Each kind has its own height in the band, so that equal speeds do not hide each other.
        double y = top + 4 + (BAND - 8) * (k + 0.5) / kinds.size();
        row.times(kind, Kind.GIST)
            .ifPresent(times -> svg.mark(place.applyAsDouble(times), y, kind));
      }
    }
    return svg.finish();
  }

  private static void legend(Svg svg, List<Kind> kinds) {
    int x = 18;
    for (Kind kind : kinds) {
      svg.mark(x, 44, kind);
      svg.label(x + 10, 44, "start", kind.title);
      x += 92;
    }
    svg.box(x - 1.5, 35, 3, 18, "ink");
    svg.label(x + 10, 44, "start", "Target for the best kind");
  }

  private static String bars(List<Row> panels) {
    int most = panels.stream().mapToInt(row -> row.values().size()).max().orElse(0);
    Svg svg = new Svg(WIDTH, 48 + most * BAR, "Size and build time. Shorter is better");
    double panelWidth = (double) WIDTH / panels.size();
    for (int p = 0; p < panels.size(); p++) {
      Row row = panels.get(p);
      double left = p * panelWidth + 84;
      double longest = row.values().values().stream().max(Double::compare).orElse(1.0);
      svg.label(left, 18, "start", row.title().replace("`", ""));
      double y = 48;
      for (Map.Entry<Kind, Double> bar : row.values().entrySet()) {
        double length = (panelWidth - 140) * bar.getValue() / longest;
        svg.label(left - 8, y, "end", bar.getKey().title);
        svg.box(left, y - 8, length, 16, bar.getKey().colour);
        svg.label(left + length + 6, y, "start", Markdown.number(bar.getValue()));
        y += BAR;
      }
    }
    return svg.finish();
  }
}
