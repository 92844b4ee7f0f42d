package org.pglsi.benchmarks.papers;

import static org.pglsi.benchmarks.harness.Workload.NEAREST_10;
import static org.pglsi.benchmarks.harness.Workload.POINT;
import static org.pglsi.benchmarks.harness.Workload.WINDOWS;
import static org.pglsi.benchmarks.harness.Workload.WINDOW_10;
import static org.pglsi.benchmarks.harness.Workload.WINDOW_1000;
import static org.pglsi.benchmarks.harness.Workload.WINDOW_100000;
import static org.pglsi.benchmarks.papers.Entrant.LISA_SAMPLE;
import static org.pglsi.benchmarks.papers.Figures.APPROXIMATE;
import static org.pglsi.benchmarks.papers.Figures.MICROS;
import static org.pglsi.benchmarks.papers.Figures.PAGES_READ;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.pglsi.benchmarks.harness.Table;
import org.pglsi.benchmarks.harness.Workload;

/** Each paper's claims beside our figures, with verdicts that follow from the figures alone. */
final class Claims {
  private static final String TIMES_THE_PAGES = " times the pages";

  /** A figure that a paper gives as "about" may be missed by this factor. */
  private static final double ABOUT = 1.1;

  /** What every figure of a claim must be. */
  record Limit(double value, boolean upper) {
    static Limit atMost(double value) {
      return new Limit(value, true);
    }

    static Limit atLeast(double value) {
      return new Limit(value, false);
    }

    String verdict(double... figures) {
      if (Arrays.stream(figures).anyMatch(Double::isNaN)) {
        return "not measured";
      }
      long met = Arrays.stream(figures).filter(f -> upper ? f <= value : f >= value).count();
      if (met == figures.length) {
        return "holds";
      }
      return "does not hold" + (met == 0 ? "" : " (met in " + met + " of " + figures.length + ")");
    }

    @Override
    public String toString() {
      return (upper ? "≤ " : "≥ ") + Table.number(value);
    }
  }

  private final Figures figures;
  private final Table table =
      new Table(List.of("Paper", "Claim", "Our figure", "Needs", "Verdict"));

  Claims(Figures figures) {
    this.figures = figures;
  }

  Table table() {
    lisa(Entrant.RTREE_SAMPLE, "the R-tree");
    lisa(Entrant.RSTAR_SAMPLE, "the R\\*-tree");
    rsmi();
    sprig();
    ifx("R-tree", Entrant.IFX_RTREE, Entrant.RTREE, 1.8);
    ifx("kd-tree", Entrant.IFX, Entrant.KDTREE, 1.15);
    ifx("quadtree", Entrant.IFX_QUADTREE, Entrant.QUADTREE, 1.15);
    fhsie();
    return table;
  }

  private void add(String paper, String claim, Limit limit, String unit, double... values) {
    table.add(
        List.of(
            paper, claim, Table.numbers(values) + unit, limit.toString(), limit.verdict(values)));
  }

  /**
   * Section 6 of the paper. It preloads a tree's inner nodes, so leaves alone count. Its ranges
   * span thousands of pages, so the largest windows alone are judged. It tests kNN without updates.
   */
  private void lisa(Entrant tree, String rival) {
    List<Stage> stages = List.of(Stage.values());
    add(
        "LISA",
        "Large ranges read 10–20% fewer pages than " + rival,
        Limit.atMost(0.9),
        TIMES_THE_PAGES,
        stages.stream().mapToDouble(stage -> lisaPages(tree, stage, WINDOW_100000)).toArray());
    add(
        "LISA",
        "kNN reads 20% fewer pages than " + rival,
        Limit.atMost(0.8),
        TIMES_THE_PAGES,
        lisaPages(tree, Stage.BUILT, NEAREST_10));
    add(
        "LISA",
        "5–10% smaller than " + rival,
        Limit.atMost(0.95),
        TIMES_THE_PAGES,
        stages.stream()
            .mapToDouble(stage -> ratio(Figures.PAGES, stage.of(LISA_SAMPLE), stage.of(tree)))
            .toArray());
    String small =
        Table.numbers(
            lisaPages(tree, Stage.BUILT, WINDOW_10), lisaPages(tree, Stage.BUILT, WINDOW_1000));
    table.add(
        List.of(
            "LISA",
            "Windows of 10 and 1,000 against " + rival,
            small + TIMES_THE_PAGES,
            Table.NONE,
            "not claimed"));
  }

  private double lisaPages(Entrant tree, Stage stage, Workload workload) {
    return figures.get(stage.of(LISA_SAMPLE), PAGES_READ, workload)
        / figures.get(stage.of(tree), PAGES_READ, workload);
  }

  /** Section 6.2. Its count of blocks is for a fresh index, and its rivals here are its own. */
  private void rsmi() {
    String fresh = Entrant.RSMI.key();
    List<String> updated =
        List.of(Stage.INSERTED.of(Entrant.RSMI_UPDATED), Stage.DELETED.of(Entrant.RSMI_UPDATED));
    add(
        "RSMI",
        "About 1.4 blocks per point query",
        Limit.atMost(1.4 * ABOUT),
        "",
        figures.get(fresh, PAGES_READ, POINT));
    Limit recall = Limit.atLeast(0.87);
    add("RSMI", "Approximate windows and kNN have a recall above 87%", recall, "", recalls(fresh));
    add("RSMI", "The same after inserts", recall, "", recalls(updated.get(0)));
    add("RSMI", "The same after deletes", recall, "", recalls(updated.get(1)));
    for (Entrant rival : List.of(Entrant.GRID, Entrant.KDB, Entrant.HRR)) {
      speed(
          "RSMI",
          "Approximate windows 1.33× as fast as the " + rival.inSentence(),
          1.33,
          fresh + APPROXIMATE,
          rival);
    }
  }

  private double[] recalls(String subject) {
    return Stream.concat(WINDOWS.stream(), Stream.of(NEAREST_10))
        .mapToDouble(workload -> figures.get(subject + APPROXIMATE, Figures.RECALL, workload))
        .toArray();
  }

  private void speed(String paper, String claim, double least, String ours, Entrant rival) {
    double[] ratios = WINDOWS.stream().mapToDouble(w -> speed(ours, rival, w)).toArray();
    add(paper, claim, Limit.atLeast(least), " times the speed", ratios);
  }

  private double speed(String ours, Entrant rival, Workload workload) {
    return figures.get(rival.key(), MICROS, workload) / figures.get(ours, MICROS, workload);
  }

  private double ratio(String name, String above, String below) {
    return figures.get(above, name) / figures.get(below, name);
  }

  private void sprig() {
    for (Entrant rival : List.of(Entrant.FLOOD, Entrant.ZM)) {
      speed("SPRIG+", "Ranges faster than " + rival.title, 1, Entrant.SPRIG.key(), rival);
    }
    String plus = Figures.sprigModel("ih_plus");
    add(
        "SPRIG+",
        "IH-tree+ at least 3× as accurate as the IH-tree as printed",
        Limit.atLeast(3),
        " times as accurate",
        ratio(Figures.MODEL_ERROR, Figures.PRINTED_IH_TREE, plus));
    add(
        "SPRIG+",
        "The compressed model about 10× smaller",
        Limit.atLeast(10 / ABOUT),
        " times smaller",
        ratio(Figures.MODEL_BYTES, plus, Figures.sprigModel("compressed")));
  }

  private void ifx(String tree, Entrant ours, Entrant plain, double least) {
    add(
        "IF-X",
        "Point queries " + least + "× as fast as the plain " + tree,
        Limit.atLeast(least),
        " times the speed",
        speed(ours.key(), plain, POINT));
    // The paper's twins share one layout of nodes, which ours do not, so nodes stand for bytes.
    add(
        "IF-X",
        "A tenth of the plain " + tree + "'s inner nodes",
        Limit.atMost(0.1),
        " times the nodes",
        ratio(Figures.INNER_NODES, ours.key(), plain.key() + Figures.PAPERS_LEAVES));
  }

  private void fhsie() {
    String ours = Entrant.FHSIE.key();
    add(
        "FHSIE",
        "1.01 blocks per point query",
        Limit.atMost(1.0149),
        "",
        figures.get(ours, PAGES_READ, POINT));
    for (Entrant rival : List.of(Entrant.GRID, Entrant.KDB, Entrant.HRR)) {
      speed("FHSIE", "Windows 1.8× as fast as the " + rival.inSentence(), 1.8, ours, rival);
    }
    add(
        "FHSIE",
        "Builds about 10× as fast as RSMI",
        Limit.atLeast(10 / ABOUT),
        " times the speed",
        ratio(Figures.BUILD_SECONDS, Entrant.RSMI.key(), ours));
  }
}
