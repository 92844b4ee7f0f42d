package org.pglsi.index.spi;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.pglsi.index.data.Boxes;

/**
 * A picture of what an index learned, on its first two axes. It has a layer of figures for each
 * part of the index, and each layer covers all finite entries. A kind adds a layer's figures group
 * by group, neighbours together, so that they can be merged where there are too many.
 */
public final class Sketch {
  /** In all layers together. So many fit in one frame of the protocol. */
  public static final int MAX_FIGURES = 3000;

  /** A part in the paper's terms. Level 0 divides the space, and level 1 holds the entries. */
  public record Part(String name, int level) {}

  /** A box or a circle, which stands for {@code pieces} of its part. */
  public sealed interface Figure {
    int group();

    int pieces();
  }

  /** Closed on all sides. */
  public record Box(int group, int pieces, double minX, double minY, double maxX, double maxY)
      implements Figure {}

  /** It holds its entries to within rounding. */
  public record Circle(int group, int pieces, double x, double y, double radius)
      implements Figure {}

  /** One part's figures: all boxes, or all circles. */
  public record Layer(Part part, List<Figure> figures) {}

  private final double[] bounds;
  private final int dimensions;
  private final Map<Part, List<Figure>> layers = new LinkedHashMap<>();

  /** {@code bounds} is a box around the finite entries. */
  public Sketch(double[] bounds) {
    this.bounds = bounds;
    this.dimensions = bounds.length / 2;
  }

  /** Adds a cell, which may be unbounded, as far as it lies within the bounds. */
  public void addCell(Part part, int group, double minX, double minY, double maxX, double maxY) {
    Box box =
        new Box(
            group,
            1,
            Math.max(minX, bounds[0]),
            Math.max(minY, bounds[1]),
            Math.min(maxX, bounds[dimensions]),
            Math.min(maxY, bounds[dimensions + 1]));
    if (box.minX <= box.maxX && box.minY <= box.maxY) {
      add(part, box);
    }
  }

  /** Adds one box around the boxes {@code from..to)}, unless they are empty. */
  public void addAround(Part part, int group, double[] boxes, int from, int to) {
    double[] all = Boxes.empty(dimensions, 1);
    int stride = 2 * dimensions;
    Boxes.includeAll(all, 0, Arrays.copyOfRange(boxes, from * stride, to * stride), dimensions);
    addCell(part, group, all[0], all[1], all[dimensions], all[dimensions + 1]);
  }

  /** Adds a box for each of {@code boxes} as {@code inner}, and one around all as {@code outer}. */
  public void addNested(Part outer, Part inner, int group, double[] boxes) {
    int count = boxes.length / (2 * dimensions);
    addAround(outer, group, boxes, 0, count);
    for (int box = 0; box < count; box++) {
      addAround(inner, group, boxes, box, box + 1);
    }
  }

  public void addCircle(Part part, int group, double x, double y, double radius) {
    add(part, new Circle(group, 1, x, y, Math.min(radius, Double.MAX_VALUE)));
  }

  private void add(Part part, Figure figure) {
    layers.computeIfAbsent(part, unused -> new ArrayList<>()).add(figure);
  }

  /** The layers, with at most {@code limit} figures in all. Small layers leave room to large. */
  public List<Layer> layers(int limit) {
    List<Layer> whole = new ArrayList<>();
    layers.forEach((part, figures) -> whole.add(new Layer(part, figures)));
    whole.sort(Comparator.comparingInt(layer -> layer.figures.size()));
    List<Layer> fitted = new ArrayList<>();
    int room = limit;
    for (Layer layer : whole) {
      List<Figure> figures = fit(layer.figures, room / (whole.size() - fitted.size()));
      room -= figures.size();
      fitted.add(new Layer(layer.part, figures));
    }
    return fitted;
  }

  /** Merges runs of figures, within their groups if those are few enough. */
  private static List<Figure> fit(List<Figure> figures, int limit) {
    int count = figures.size();
    if (count <= limit) {
      return figures;
    }
    int groups = 1;
    for (int i = 1; i < count; i++) {
      groups += figures.get(i).group() == figures.get(i - 1).group() ? 0 : 1;
    }
    boolean byGroup = groups < limit;
    int run = (count - 1) / (byGroup ? limit - groups : limit) + 1;
    if (byGroup && figures.get(0) instanceof Circle) {
      run = count; // Clusters are in no spatial order within their group.
    }
    List<Figure> merged = new ArrayList<>();
    for (int from = 0; from < count; ) {
      int to = from + 1;
      while (to < count
          && to - from < run
          && (!byGroup || figures.get(to).group() == figures.get(from).group())) {
        to++;
      }
      List<Figure> members = figures.subList(from, to);
      merged.add(members.get(0) instanceof Circle ? circleAround(members) : boxAround(members));
      from = to;
    }
    return merged;
  }

  private static Box boxAround(List<Figure> boxes) {
    double[] all = Boxes.empty(2, 1);
    for (Figure figure : boxes) {
      Box box = (Box) figure;
      Boxes.includeAll(all, 0, new double[] {box.minX, box.minY, box.maxX, box.maxY}, 2);
    }
    return new Box(boxes.get(0).group(), boxes.size(), all[0], all[1], all[2], all[3]);
  }

  private static Circle circleAround(List<Figure> circles) {
    double x = 0;
    double y = 0;
    for (Figure figure : circles) {
      x += ((Circle) figure).x / circles.size();
      y += ((Circle) figure).y / circles.size();
    }
    double radius = 0;
    for (Figure figure : circles) {
      Circle circle = (Circle) figure;
      radius = Math.max(radius, Math.hypot(circle.x - x, circle.y - y) + circle.radius);
    }
    return new Circle(
        circles.get(0).group(), circles.size(), x, y, Math.min(radius, Double.MAX_VALUE));
  }
}
