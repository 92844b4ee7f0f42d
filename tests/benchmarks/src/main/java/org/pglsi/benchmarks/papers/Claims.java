package org.pglsi.benchmarks.papers;

import static org.pglsi.benchmarks.harness.Workload.NEAREST_10;
import static org.pglsi.benchmarks.harness.Workload.POINT;
import static org.pglsi.benchmarks.harness.Workload.WINDOWS;
import static org.pglsi.benchmarks.papers.Figures.APPROXIMATE;
import static org.pglsi.benchmarks.papers.Figures.MICROS;
import static org.pglsi.benchmarks.papers.Figures.NODES_READ;
import static org.pglsi.benchmarks.papers.Figures.PAGES_READ;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.pglsi.benchmarks.harness.Table;
import org.pglsi.benchmarks.harness.Workload;

/** Each paper's claims beside our figures, with verdicts that follow from the figures alone. */
final class Claims {
  private static final String HOLDS = "holds";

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
        return HOLDS;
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
    lisa(Entrant.LISA_SAMPLE, Entrant.RTREE_SAMPLE, "the R-tree (sample)");
    lisa(Entrant.LISA_SAMPLE, Entrant.RSTAR_SAMPLE, "the R\\*-tree (sample)");
    lisa(Entrant.LISA_UPDATED, Entrant.STR_REPACKED, "a packed R-tree");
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

  /** The packed tree has all the points after its inserts, as the timed LISA has from its build. */
  private void lisa(Entrant lisa, Entrant tree, String rival) {
    boolean packed = tree == Entrant.STR_REPACKED;
    List<String> ours = List.of(packed ? Entrant.LISA.key() : Stage.BUILT.of(lisa));
    List<String> theirs = List.of((packed ? Stage.INSERTED : Stage.BUILT).of(tree));
    lisa(ours, theirs, rival);
    lisa(
        List.of(Stage.INSERTED.of(lisa), Stage.DELETED.of(lisa)),
        List.of(Stage.INSERTED.of(tree), Stage.DELETED.of(tree)),
        rival + ", after inserts and after deletes");
  }

  private void lisa(List<String> ours, List<String> theirs, String rival) {
    lisaPages("Ranges read 10–20% fewer pages than " + rival, 0.9, ours, theirs, WINDOWS);
    lisaPages("kNN reads 20% fewer pages than " + rival, 0.8, ours, theirs, List.of(NEAREST_10));
    double[] sizes = new double[ours.size()];
    Arrays.setAll(
        sizes,
        i -> figures.get(ours.get(i), Figures.PAGES) / figures.get(theirs.get(i), Figures.PAGES));
    add("LISA", "5–10% smaller than " + rival, Limit.atMost(0.95), " times the pages", sizes);
  }

  private void lisaPages(
      String claim, double most, List<String> ours, List<String> theirs, List<Workload> workloads) {
    double[] leaves = new double[ours.size() * workloads.size()];
    double[] withNodes = new double[leaves.length];
    for (int i = 0; i < leaves.length; i++) {
      Workload workload = workloads.get(i % workloads.size());
      String tree = theirs.get(i / workloads.size());
      double lisaPages = figures.get(ours.get(i / workloads.size()), PAGES_READ, workload);
      double treePages = figures.get(tree, PAGES_READ, workload);
      leaves[i] = lisaPages / treePages;
      withNodes[i] = lisaPages / (treePages + figures.get(tree, NODES_READ, workload));
    }
    Limit limit = Limit.atMost(most);
    String verdict = limit.verdict(leaves);
    if (!verdict.equals(HOLDS) && limit.verdict(withNodes).equals(HOLDS)) {
      verdict = "holds only with inner nodes counted";
    }
    String figure =
        "%s times the pages (%s with inner nodes)"
            .formatted(Table.numbers(leaves), Table.numbers(withNodes));
    table.add(List.of("LISA", claim, figure, limit.toString(), verdict));
  }

  private void rsmi() {
    String fresh = Entrant.RSMI.key();
    List<String> updated =
        List.of(Stage.INSERTED.of(Entrant.RSMI_UPDATED), Stage.DELETED.of(Entrant.RSMI_UPDATED));
    Limit blocks = Limit.atMost(1.4 * ABOUT);
    add(
        "RSMI",
        "About 1.4 blocks per point query",
        blocks,
        "",
        figures.get(fresh, PAGES_READ, POINT));
    add(
        "RSMI",
        "The same after inserts and after deletes",
        blocks,
        "",
        updated.stream().mapToDouble(s -> figures.get(s, PAGES_READ, POINT)).toArray());
    Limit recall = Limit.atLeast(0.87);
    add("RSMI", "Approximate windows and kNN have a recall above 87%", recall, "", recalls(fresh));
    add("RSMI", "The same after inserts", recall, "", recalls(updated.get(0)));
    add("RSMI", "The same after deletes", recall, "", recalls(updated.get(1)));
    for (Entrant tree : List.of(Entrant.HRR, Entrant.KDB, Entrant.RTREE, Entrant.STRTREE)) {
      speed(
          "RSMI",
          "Approximate windows 1.33× as fast as the " + tree.inSentence(),
          1.33,
          fresh + APPROXIMATE,
          tree);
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
        "IH-tree+ at least 3× as accurate as IH-tree",
        Limit.atLeast(3),
        " times as accurate",
        ratio(Figures.MODEL_ERROR, Figures.sprigModel("ih"), plus));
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
    double listed =
        figures.get(ours.key(), Figures.INNER_BYTES)
            + figures.get(ours.key(), Figures.MANIFEST_BYTES);
    double withLists = listed / figures.get(plain.key(), Figures.INNER_BYTES);
    add(
        "IF-X",
        "Inner nodes a tenth the size of the plain " + tree + "'s",
        Limit.atMost(0.1),
        " times the bytes (" + Table.number(withLists) + " with the leaves' page lists)",
        ratio(Figures.INNER_BYTES, ours.key(), plain.key()));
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
