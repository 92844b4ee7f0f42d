package org.pglsi.cli.compare;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.pglsi.cli.compare.BarChart.Bar;

/** A comparison as one page that needs nothing else: no script, font or image from outside. */
final class HtmlReport {
  private final Comparison comparison;
  private final List<Measurement> alike;
  private final List<Standing> standings;
  private final Recommendation advice;

  /** The part of the page about one subject. */
  private HtmlReport(Comparison comparison, List<Measurement> alike) {
    this.comparison = comparison;
    this.alike = alike;
    this.standings = Standing.of(comparison, alike);
    this.advice = Recommendation.of(comparison, alike);
  }

  /** {@code sketches} are by subject. */
  static String render(Comparison comparison, Map<String, Sketches> sketches, LocalDate day)
      throws IOException {
    Pictures pictures = new Pictures();
    List<Html> sections = new ArrayList<>();
    comparison
        .bySubject()
        .forEach(
            (subject, alike) -> {
              Sketches own = sketches.get(subject);
              Html drawn = own == null ? Html.NONE : pictures.render(own);
              sections.add(new HtmlReport(comparison, alike).section(drawn));
            });
    long rows = comparison.estimatedRows();
    List<String> remarks = Labels.remarks(comparison);
    return Html.of(
            resource("page.html"),
            comparison.table(),
            new Html(resource("page.css")),
            comparison.table(),
            rows == 0 ? "" : "About " + Labels.count(rows) + " rows · ",
            comparison.serverVersion(),
            day,
            comparison.complete() && !comparison.answersDiffer() ? "good" : "bad",
            Labels.verdict(comparison),
            remarks.isEmpty()
                ? Html.NONE
                : Html.of(
                    "<ul class='card remarks'>{}</ul>",
                    Html.join(remarks.stream().map(line -> Html.of("<li>{}</li>", line)))),
            Html.join(sections.stream()),
            new Html(resource(comparison.statements().isEmpty() ? "workloads.html" : "own.html")),
            Labels.times(Recommendation.MARGIN))
        .markup();
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = Objects.requireNonNull(HtmlReport.class.getResourceAsStream(name))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private Html section(Html pictures) {
    String statement = advice.statement();
    return Html.of(
        """
        <section>
        <div class='card advice'><small>For queries on <code>{}</code></small>
        <h2>{}</h2><p>{}</p>{}</div>
        <div class='charts'>{}</div>
        {}
        <h2>Each workload</h2>
        <p class='note'>Time per query, and speed as a multiple of GiST's. Longer bars are faster.</p>
        <div class='charts'>{}</div>
        <h2>The indexes</h2>
        <div class='card'>{}</div>
        </section>""",
        advice.comparedOn(),
        advice.headline(),
        String.join(" ", advice.reasons()),
        statement == null ? Html.NONE : Html.of("<pre>{}</pre>", statement),
        summary(),
        pictures,
        Html.join(Measurement.group(alike, Labels::workload).values().stream().map(this::workload)),
        Html.join(standings.stream().map(HtmlReport::definition)));
  }

  private Html summary() {
    List<Html> charts = new ArrayList<>();
    if (standings.stream().anyMatch(s -> s.speed() > 0)) {
      charts.add(chart("Speed", "On average, against GiST. Longer is faster.", this::speed));
    }
    charts.add(
        chart(
            "Size",
            "On disk. Shorter is smaller.",
            s -> bar(s, (double) s.sizeBytes(), Labels.size(s.sizeBytes()))));
    if (standings.stream().anyMatch(s -> s.index().buildSeconds() != null)) {
      charts.add(chart("Build time", "One build. Shorter is quicker.", this::buildTime));
    }
    return Html.join(charts.stream());
  }

  private Html chart(String title, String subtitle, Function<Standing, Bar> bar) {
    return BarChart.render(
        title, Html.of("<small>{}</small>", subtitle), standings.stream().map(bar).toList());
  }

  private Bar speed(Standing standing) {
    if (standing.sound() && standing.speed() > 0) {
      return bar(standing, standing.speed(), Labels.times(standing.speed()));
    }
    return bar(standing, Double.NaN, standing.differs() ? "wrong answers" : "incomplete");
  }

  private Bar buildTime(Standing standing) {
    Double seconds = standing.index().buildSeconds();
    return seconds == null
        ? bar(standing, Double.NaN, "existed")
        : bar(standing, seconds, Labels.seconds(seconds));
  }

  private Html workload(List<Measurement> runs) {
    Measurement first = runs.get(0);
    List<Bar> bars = new ArrayList<>();
    for (Standing standing : standings) {
      standing.runs().stream().filter(runs::contains).forEach(m -> bars.add(time(standing, m)));
    }
    Html subtitle =
        first.workload().equals("query")
            ? Html.of("<pre>{}</pre>", comparison.statements().get(first.n() - 1))
            : Html.of("<small>{} queries</small>", Labels.count(first.queries()));
    return BarChart.render(Labels.workload(first), subtitle, bars);
  }

  private Bar time(Standing standing, Measurement m) {
    BigDecimal micros = m.micros();
    BigDecimal ratio = m.timesGist();
    if (m.differs() || micros == null) {
      return bar(standing, Double.NaN, m.differs() ? "wrong answers" : "not measured");
    }
    String text =
        Labels.figure(micros)
            + " µs"
            + (ratio == null ? "" : " · " + Labels.times(ratio.doubleValue()));
    return bar(standing, 1 / Math.max(0.01, micros.doubleValue()), text);
  }

  private Bar bar(Standing standing, double value, String text) {
    Comparison.Index index = standing.index();
    boolean onlyOne =
        standings.stream().filter(s -> s.index().kind().equals(index.kind())).count() == 1;
    String style = index.learned() ? "learned" : "peer";
    if (standing.isGist()) {
      style = "gist";
    } else if (index.indexName().equals(advice.indexName())) {
      style = "chosen";
    }
    return new Bar(onlyOne ? Labels.kind(index.kind()) : index.indexName(), value, text, style);
  }

  private static Html definition(Standing standing) {
    return Html.of(
        "<p class='index'><b>{}</b> <small>{}</small><br><code>{};</code></p>",
        Labels.kind(standing.index().kind()),
        standing.plans(),
        standing.index().definition());
  }
}
