package org.pglsi.cli.compare;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecommendationTest {
  private static final List<String> WORKLOADS = List.of("window", "knn", "heap", "count");

  /** Each index's speed against GiST in the four workloads; ! differs, - failed, ? has no ratio. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          gist 1 1 1 1, lisa 2 2 0.5 1, rsmi 1.2 1.2 1.2 1 | lisa | faster in 2 of 3
          gist 1 1 1 1, lisa 1.1 1.1 1.1 1                 | gist | No other index was clearly
          gist 1 1 1 1, lisa 0.5 0.5 0.5 1                 | gist | 0.50x
          gist 1 1 1 1, lisa 1 1 1.1 90                    | gist | 1.03x
          gist 1 1 1 1, lisa 9 0.9 0.9 1                   | gist | faster in 1 of 3
          gist 1 1 1 1, spgist 2 2 2 2, lisa 1.5 1.5 1.5 9 | spgist | 2.00x
          gist 1 1 1 1, lisa 9 9 9 !9, rsmi 2 2 2 2        | rsmi | t_lisa is ruled out
          gist 1 1 1 1, lisa 9 - 9 9                       | gist | No other kind
          gist 1 !1 1 1, lisa 0.5 0.5 0.5 1                | lisa | t_gist is ruled out
          gist !1 1 1 1, lisa !2 2 2 2                     |      | No index was measured
          gist 1 1 1 1                                     |      | Only GiST
          lisa ? ? ? ?, rsmi ? ? ? ?                       |      | --build
          """)
  void followsTheFigures(String figures, String kind, String reason) {
    Recommendation advice = comparison(figures).recommendations().get(0);
    assertThat(advice.statement()).isEqualTo(kind == null ? null : "CREATE " + kind + ";");
    assertThat(String.join(" ", advice.reasons())).contains(reason);
  }

  private static Comparison comparison(String figures) {
    List<Comparison.Index> indexes = new ArrayList<>();
    List<Measurement> measurements = new ArrayList<>();
    for (String line : figures.split(", ", -1)) {
      List<String> words = List.of(line.split(" ", -1));
      String kind = words.get(0);
      indexes.add(
          new Comparison.Index("t_" + kind, kind, !kind.endsWith("gist"), "CREATE " + kind, null));
      for (int w = 0; w < WORKLOADS.size(); w++) {
        measurements.add(measurement(kind, WORKLOADS.get(w), words.get(w + 1)));
      }
    }
    return new Comparison(1, "t", 9, "15", List.of(), indexes, measurements, List.of(), List.of());
  }

  private static Measurement measurement(String kind, String workload, String figure) {
    BigDecimal micros = figure.equals("-") ? null : BigDecimal.TEN;
    BigDecimal ratio = figure.matches("[-?]") ? null : new BigDecimal(figure.replace("!", ""));
    boolean agrees = !figure.startsWith("!");
    return new Measurement(
        workload, 10, "t_" + kind, kind, micros, ratio, null, 1, null, agrees, 1, "p", null);
  }
}
