package org.pglsi.cli.compare;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.pglsi.cli.compare.Sketches.Figure;
import org.pglsi.cli.compare.Sketches.Point;
import org.pglsi.cli.compare.Sketches.Sketch;
import org.pglsi.testing.Seeds;

class PicturesTest {
  private static final Comparison.Index INDEX = new Comparison.Index("i", "fhsie", true, "", null);

  @Test
  void northIsUpAndAFarOutlierDoesNotSqueezeTheRest() {
    List<Point> sample =
        Stream.concat(
                Stream.iterate(0, i -> i < 1000, i -> i + 1).map(i -> new Point(i, i)),
                Stream.of(new Point(Double.MAX_VALUE, -Double.MAX_VALUE)))
            .toList();
    Figure northWest = new Figure("cell", 0, 0, 1, false, new Point(10, 500), new Point(500, 989));
    assertThat(new Canvas(sample).outline(northWest)).matches("M1.. 1..h4...v4...H1..z");
  }

  @Test
  void aSinglePointIsDrawnInTheMiddle() {
    assertThat(new Canvas(List.of(new Point(3, 3))).dots()).isEqualTo("M4500 4500h0");
  }

  @Test
  void manyIndexesStillMakeASmallPage() {
    Random random = Seeds.random(1);
    List<Point> sample =
        Stream.generate(() -> new Point(random.nextDouble(), random.nextDouble()))
            .limit(16_000)
            .toList();
    List<Figure> circles =
        sample.stream()
            .limit(3000)
            .map(p -> new Figure("cluster", 1, 0, 1, true, p, new Point(p.x() + 0.1, p.y() + 0.1)))
            .toList();
    List<Sketch> sketches = Collections.nCopies(12, new Sketch(INDEX, circles));
    assertThat(new Pictures().render(new Sketches(sample, sketches, List.of())).markup())
        .hasSizeBetween(500_000, 900_000)
        .contains("3,000 clusters", "i is not drawn");
  }
}
