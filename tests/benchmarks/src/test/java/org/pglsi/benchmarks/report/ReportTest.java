package org.pglsi.benchmarks.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  private static final String WINDOWS =
      """
      coast,window,10,gist,18,
      coast,window,10,spgist,12,
      coast,window,10,lisa,9,
      coast,window,10,rsmi,15,
      coast,window,100,gist,39.99,
      coast,window,100,spgist,16,
      coast,window,100,lisa,50,
      coast,window,100,rsmi,20,
      """;

  @TempDir Path directory;

  private Report report(String part, String figures) throws IOException {
    Files.writeString(directory.resolve(part + ".tsv"), figures.replace(',', '\t'));
    return new Report(Results.read(directory));
  }

  @Test
  void tellsAMetTargetFromOneMissedByAHair() throws IOException {
    assertThat(report("queries", WINDOWS).markdown())
        .contains("| Window, N=10 | LISA | 2.00× | 1.5× | yes | yes, 1.33× | yes |")
        .contains(
            "| Window, N=100 | RSMI | 1.99× | 2× | **no** | **no**, 0.80× | **no**: LISA 0.79× |");
  }

  @Test
  void aHigherRateIsFaster() throws IOException {
    String figures =
        """
        coast,clients_8,1000,gist,3000,
        coast,clients_8,1000,lisa,4500,
        coast,clients_8,1000,ifx,6000,
        """;
    assertThat(report("clients", figures).markdown())
        .contains("| pgbench, 8 clients, N=1,000 | IF-X | 2.00× | 2× | yes |");
  }

  @Test
  void aWrongAnswerNeverCountsHoweverFast() throws IOException {
    assertThat(report("queries", WINDOWS + "coast,window,10,ifx,1,differs\n").markdown())
        .contains("| LISA | 2.00× | 1.5× | yes | yes, 1.33× | **no**: IF-X failed |")
        .contains("| coast | Window, N=10 | IF-X | differs |")
        .contains("queries (**unfinished**)");
  }

  @Test
  void roundsCountByTheirMedian() throws IOException {
    String figures =
        """
        coast,clients_8,10,gist,900,
        coast,clients_8,10,lisa,100,
        coast,clients_8,10,ifx,9000,
        coast,clients_8,10,gist,100,
        coast,clients_8,10,lisa,700,
        coast,clients_8,10,ifx,,differs
        coast,clients_8,10,gist,200,
        coast,clients_8,10,ifx,9000,
        """;
    assertThat(report("clients", figures).markdown())
        .contains("| pgbench, 8 clients, N=10 | 200 | 400 (2.00×) | **failed** |")
        .contains("| pgbench, 8 clients, N=10 | LISA | 2.00× |");
  }

  @Test
  void aSecondPeersWrongAnswerIsListedButFailsNoRun() throws IOException {
    assertThat(report("queries", WINDOWS + "coast,knn,10,spgist,,differs\n").markdown())
        .contains("| SP-GiST | differs |");
    assertThat(Results.read(directory).failed()).isFalse();
    for (String kind : new String[] {"gist", "lisa"}) {
      report("queries", WINDOWS + "coast,knn,10," + kind + ",,differs\n");
      assertThat(Results.read(directory).failed()).as(kind).isTrue();
    }
  }

  @Test
  void copiesFinishedTablesToThePageThatMarksThem() throws IOException {
    Path docs = Files.createDirectory(directory.resolve("docs"));
    String marked = "Before.\n<!-- figures: %s -->\n%s\n\n<!-- end -->\nAfter.\n";
    Files.writeString(
        docs.resolve("performance.md"),
        marked.formatted("machine", "old") + marked.formatted("dimensions", "kept"));
    Files.writeString(docs.resolve("postgis.md"), marked.formatted("postgis", "old"));
    Files.writeString(
        directory.resolve("postgis.md"), "<!-- figures: postgis -->\n| $1 |\n<!-- end -->\n");
    Files.writeString(directory.resolve("dimensions.md"), "<!-- figures: dimensions -->\n| cut");

    report("postgis", "").updateDocs(docs);
    assertThat(docs.resolve("postgis.md")).hasContent(marked.formatted("postgis", "| $1 |"));
    assertThat(docs.resolve("performance.md")).content().contains("kept").doesNotContain("| cut");
  }

  @Test
  void aPartOfTheLibraryNamesItsOwnRunAndLeavesTheMachineTable() throws IOException {
    Path page = Files.createDirectory(directory.resolve("docs")).resolve("performance.md");
    String marked = "<!-- figures: %s -->\n%s\n\n<!-- end -->\n";
    String machine = marked.formatted("machine", "kept");
    Files.writeString(page, machine + marked.formatted("library", "old"));
    Files.writeString(directory.resolve("library.md"), marked.formatted("library", "| new |"));

    report("library", "#command,run it\n#machine,two cores\n#finished,9\n")
        .updateDocs(page.getParent());

    assertThat(page)
        .hasContent(
            machine + marked.formatted("library", "From `run it`, on two cores.\n\n| new |"));
  }

  @Test
  void judgesBuildsByKindAndSizesAtBothEnds() throws IOException {
    String figures =
        """
        coast,build,9,gist,20,
        coast,build,9,lisa,10,
        coast,build,9,rsmi,25,
        coast,bytes,9,lisa,9,
        coast,bytes,9,rsmi,12,
        """;
    assertThat(report("build", figures).markdown())
        .contains("| LISA | 2.00× | 2.5× | **no** |", "| RSMI | 0.80× | 0.5× | yes |")
        .contains(
            "| LISA | 9.00 | at most 10.5 | yes |", "| RSMI | 12.0 | at most 11.55 | **no** |");
  }

  @Test
  void showsGrowthPerTenfoldAndAFailedBuild() throws IOException {
    String figures =
        """
        skewed,scale_build,1000,lisa,1,
        skewed,scale_build,100000,lisa,169,
        skewed,scale_build,1000000,lisa,,out of memory
        """;
    assertThat(report("scale", figures).markdown())
        .contains("| LISA | 100,000 | 169 | 13.0× | **no** |", "| LISA | 1,000,000 | failed |");
  }

  @Test
  void rewritesOnlyTheMarkedSectionsThatHaveFigures() throws Exception {
    Path page = directory.resolve("performance.md");
    StringBuilder text = new StringBuilder();
    for (String name : new String[] {"machine", "targets", "queries", "scale"}) {
      text.append("On %1$s.\n<!-- figures: %1$s -->\nold %1$s\n<!-- end -->\n".formatted(name));
    }
    Files.writeString(page, text);
    Report report = report("queries", WINDOWS);
    report.updateDocs(directory);
    String once = Files.readString(page);
    assertThat(once).contains("On targets.", "| Window, N=10 | LISA |", "old scale");
    assertThat(once).doesNotContain("old targets", "old queries");
    report.updateDocs(directory);
    assertThat(page).hasContent(once);

    var chart =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(directory.resolve("images/speed.svg").toFile());
    // Three kinds beside GiST, in the legend and in two workloads.
    assertThat(chart.getElementsByTagName("path").getLength()).isEqualTo(9);

    String unended = once.replaceFirst("<!-- end -->", "");
    Files.writeString(page, unended);
    assertThatThrownBy(() -> report.updateDocs(directory)).hasMessageContaining("figures: machine");
    assertThat(page).hasContent(unended);
  }
}
