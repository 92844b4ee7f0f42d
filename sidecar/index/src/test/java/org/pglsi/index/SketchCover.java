package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.pglsi.index.data.Entries;
import org.pglsi.index.spi.Sketch;

/** Checks that every layer of a sketch covers the data, also when its figures are merged. */
final class SketchCover {
  private static final int PROBES = 200;

  private SketchCover() {}

  static void check(IndexVersion version, Entries data) {
    List<Sketch.Layer> whole = version.sketch(Integer.MAX_VALUE);
    for (int limit : new int[] {Sketch.MAX_FIGURES, 60, 4}) {
      List<Sketch.Layer> layers = version.sketch(limit);
      assertThat(layers.stream().mapToInt(layer -> layer.figures().size()).sum())
          .isLessThanOrEqualTo(limit);
      assertThat(pieces(layers)).isEqualTo(pieces(whole));
      double[] point = new double[data.dimensions()];
      for (int i = 0; i < data.size(); i += 1 + data.size() / PROBES) {
        if (Arrays.stream(data.point(i, point)).allMatch(Double::isFinite)) {
          assertThat(!layers.isEmpty() && layers.stream().allMatch(l -> covers(l, point, version)))
              .as("%d figures cover entry %d", limit, i)
              .isTrue();
        }
      }
    }
  }

  private static List<Integer> pieces(List<Sketch.Layer> layers) {
    return layers.stream()
        .map(layer -> layer.figures().stream().mapToInt(Sketch.Figure::pieces).sum())
        .toList();
  }

  private static boolean covers(Sketch.Layer layer, double[] point, IndexVersion version) {
    double x = point[0];
    double y = point[1];
    double rounding = 1e-12 * Arrays.stream(version.bounds()).map(Math::abs).max().orElseThrow();
    for (Sketch.Figure figure : layer.figures()) {
      if (figure instanceof Sketch.Box box
          && box.minX() <= x
          && x <= box.maxX()
          && box.minY() <= y
          && y <= box.maxY()) {
        return true;
      }
      if (figure instanceof Sketch.Circle circle
          && Math.hypot(x - circle.x(), y - circle.y()) <= circle.radius() + rounding) {
        return true;
      }
    }
    return false;
  }
}
