package org.pglsi.cli.compare;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.pglsi.cli.compare.Sketches.Figure;
import org.pglsi.cli.compare.Sketches.Point;

/**
 * Turns the data's coordinates into SVG paths, on a grid of whole numbers that keeps them short.
 */
final class Canvas {
  private static final int WIDTH = 9000;

  /** The sides that a close-up may have, in steps. The longest fits the lowest canvas. */
  private static final int[] CLOSE_UP_STEPS = {6, 10, 16, 28};

  private static final int STEP = 100;

  /** A square on the canvas, and the points of the sample in it. */
  record CloseUp(int x, int y, int side, int points) {}

  /** The part of an axis that is shown. Halves, because an extent can overflow. */
  private record Axis(double halfLow, double halfExtent) {
    /** Leaves out the outermost points if they would squeeze the rest into a corner. */
    static Axis of(List<Point> sample, ToDoubleFunction<Point> coordinate) {
      double[] halves = sample.stream().mapToDouble(coordinate).map(v -> v / 2).sorted().toArray();
      int last = halves.length - 1;
      int trim = halves.length / 100;
      double core = halves[last - trim] - halves[trim];
      if (core == 0 || (halves[last] - halves[0]) / 4 < core) {
        trim = 0;
      }
      double extent = halves[last - trim] - halves[trim];
      return new Axis(halves[trim], extent);
    }

    double share(double value) {
      return 0.02 + 0.96 * (halfExtent == 0 ? 0.5 : (value / 2 - halfLow) / halfExtent);
    }
  }

  private final List<Point> sample;
  private final Axis xs;
  private final Axis ys;
  private final int height;

  /** The sample must not be empty. A very wide or tall one is stretched. */
  Canvas(List<Point> sample) {
    this.sample = sample;
    xs = Axis.of(sample, Point::x);
    ys = Axis.of(sample, Point::y);
    double aspect = xs.halfExtent == 0 ? 1 : ys.halfExtent / xs.halfExtent;
    height = (int) (WIDTH * Math.max(0.35, Math.min(1, aspect)));
  }

  int width() {
    return WIDTH;
  }

  int height() {
    return height;
  }

  /** The densest square of the least size that takes in a twelfth of the sample. */
  CloseUp densest() {
    int[][] counts = new int[WIDTH / STEP][height / STEP];
    for (Point point : sample) {
      int column = Math.floorDiv(x(point.x()), STEP);
      int row = Math.floorDiv(y(point.y()), STEP);
      if (column >= 0 && column < counts.length && row >= 0 && row < counts[0].length) {
        counts[column][row]++;
      }
    }
    CloseUp best = new CloseUp(0, 0, 0, -1);
    for (int i = 0; i < CLOSE_UP_STEPS.length && 12 * best.points < sample.size(); i++) {
      best = densest(counts, CLOSE_UP_STEPS[i]);
    }
    return best;
  }

  private static CloseUp densest(int[][] counts, int steps) {
    CloseUp best = new CloseUp(0, 0, steps * STEP, 0);
    for (int column = 0; column + steps <= counts.length; column++) {
      for (int row = 0; row + steps <= counts[0].length; row++) {
        int inside = 0;
        for (int cell = 0; cell < steps * steps; cell++) {
          inside += counts[column + cell / steps][row + cell % steps];
        }
        if (inside > best.points) {
          best = new CloseUp(column * STEP, row * STEP, best.side, inside);
        }
      }
    }
    return best;
  }

  /** Strokes of no length, which round caps turn into dots. */
  String dots() {
    StringBuilder path = new StringBuilder();
    sample.stream()
        .map(p -> "M" + x(p.x()) + " " + y(p.y()) + "h0")
        .distinct()
        .forEach(path::append);
    return path.toString();
  }

  String outline(Figure figure) {
    int left = x(figure.low().x());
    int top = y(figure.high().y());
    int across = x(figure.high().x()) - left;
    int down = y(figure.low().y()) - top;
    if (!figure.round()) {
      return "M" + left + " " + top + "h" + across + "v" + down + "H" + left + "z";
    }
    int radius = Math.max(1, across / 2);
    String half = "a" + radius + " " + Math.max(1, down / 2) + " 0 1 0 ";
    return "M%s %s%s%s 0%s%s 0"
        .formatted(left, top + down / 2, half, 2 * radius, half, -2 * radius);
  }

  private int x(double value) {
    return place(xs.share(value), WIDTH);
  }

  private int y(double value) {
    return place(1 - ys.share(value), height);
  }

  /** What lies far outside is drawn nearer, still out of sight. */
  private static int place(double share, int length) {
    return (int) Math.round(length * Math.max(-50, Math.min(50, share)));
  }
}
