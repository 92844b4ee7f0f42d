package org.pglsi.benchmarks.papers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.pglsi.benchmarks.harness.Workload;

class ReportTest {
  private final Figures figures = new Figures();

  private String row(String claim) throws IOException {
    String page = new Report(Request.parse("--out", "report.md"), figures, 1000, 1000).markdown();
    return page.lines().filter(line -> line.contains(claim)).findFirst().orElseThrow();
  }

  @Test
  void verdictsFollowTheFigures() throws IOException {
    String claim = "Ranges faster than Flood";
    assertThat(row(claim)).endsWith("| not measured |");
    for (Workload workload : Workload.WINDOWS) {
      figures.put("sprig", Figures.MICROS, workload, 2);
      figures.put("flood", Figures.MICROS, workload, 3);
    }
    assertThat(row(claim)).contains("1.50, 1.50, 1.50").endsWith("| holds |");
    figures.put("flood", Figures.MICROS, Workload.WINDOW_10, 1);
    assertThat(row(claim)).contains("0.500, 1.50").endsWith("| does not hold (met in 2 of 3) |");
  }

  @Test
  void lisaIsJudgedAgainstATreesLeavesAlone() throws IOException {
    String tree = Stage.BUILT.of(Entrant.RTREE_SAMPLE);
    figures.put(Stage.BUILT.of(Entrant.LISA_SAMPLE), Figures.PAGES_READ, Workload.NEAREST_10, 2);
    figures.put(tree, Figures.PAGES_READ, Workload.NEAREST_10, 2);
    figures.put(tree, Figures.NODES_READ, Workload.NEAREST_10, 9);
    assertThat(row("kNN reads")).contains("1.00 times").endsWith("| does not hold |");

    figures.put(tree, Figures.PAGES_READ, Workload.NEAREST_10, 4);
    assertThat(row("kNN reads")).endsWith("| holds |");
  }

  @Test
  void sizeAndAccuracyAreJudgedAgainstThePapersOwnRivals() throws IOException {
    figures.put("ifx", Figures.INNER_NODES, 30);
    figures.put("kdtree", Figures.INNER_NODES, 1000);
    figures.put("kdtree" + Figures.PAPERS_LEAVES, Figures.INNER_NODES, 250);
    assertThat(row("kd-tree's inner nodes")).contains("0.120").endsWith("| does not hold |");

    figures.put(Figures.sprigModel("ih_plus"), Figures.MODEL_ERROR, 1.5);
    figures.put(Figures.sprigModel("ih"), Figures.MODEL_ERROR, 1.5);
    figures.put(Figures.PRINTED_IH_TREE, Figures.MODEL_ERROR, 6);
    assertThat(row("as accurate as")).contains("4.00 times").endsWith("| holds |");
  }

  @Test
  void roundsKeepTheLeastTimesAndTheLatestCounts() {
    Figures earlier = new Figures();
    earlier.put("lisa", Figures.MICROS, Workload.WINDOW_10, 9);
    figures.put("lisa", Figures.MICROS, Workload.WINDOW_10, 10);
    earlier.put("lisa", Figures.MICROS, Workload.NEAREST_10, 5);
    figures.put("lisa", Figures.MICROS, Workload.NEAREST_10, 4);
    earlier.put("lisa", Figures.PAGES, 7);
    figures.put("lisa", Figures.PAGES, 8);
    figures.keepLeastTimes(earlier);
    assertThat(figures.get("lisa", Figures.MICROS, Workload.WINDOW_10)).isEqualTo(9);
    assertThat(figures.get("lisa", Figures.MICROS, Workload.NEAREST_10)).isEqualTo(4);
    assertThat(figures.get("lisa", Figures.PAGES)).isEqualTo(8);
  }

  @Test
  void aRaceIsJudgedByItsMedianTurn() throws IOException {
    String subject = Race.subject(Entrant.LISA, Entrant.HPRTREE);
    for (Workload workload : Workload.WINDOWS) {
      Race.record(subject, workload, new double[] {9, 0.5, 1.25}, figures);
    }
    assertThat(row("LISA against JTS HPRtree")).endsWith("| 1.25 (2) | yes |");
    Race.record(subject, Workload.WINDOW_100000, new double[] {0.9, 9, 0.5}, figures);
    assertThat(row("LISA against JTS HPRtree")).endsWith("| 0.900 (1) | no |");
  }

  @Test
  void badOptionsNameTheRemedy() {
    assertThatThrownBy(() -> Request.parse("--points", "5000")).hasMessageContaining("--out");
    assertThatThrownBy(() -> Request.parse("--out", "a", "--points", "many"))
        .hasMessageContaining("whole number from 1000");
    assertThatThrownBy(() -> Request.parse("--out", "a", "--only", "lisa,gist"))
        .hasMessageContainingAll("gist", "lisa,rsmi");
  }
}
