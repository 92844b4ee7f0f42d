package org.pglsi.index.lisa;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.Words;

/**
 * The borders (Θ) that cut one axis into parts. A parent is a part of all earlier axes. Under the
 * original strategy the parents share one list of borders; under the modified each has its own.
 *
 * <p>A list is the least training value, the inner borders, and the greatest. Only inner borders
 * place a value, so the edge parts are unbounded; a value on a border belongs to the part above. A
 * slot is the position of a part's lower border.
 *
 * <p>The words are the number of lists, ints for where each starts and the last ends, and the
 * borders.
 */
final class GridAxis extends Block {
  private static final int STARTS_AT = 1;

  private final boolean shared;
  private final int bordersAt;
  private final int borders;

  GridAxis(Block content) {
    super(content);
    this.shared = words[0] == 1;
    this.bordersAt = STARTS_AT + Words.forHalves((int) words[0] + 1);
    this.borders = words.length - bordersAt;
  }

  static GridAxis of(double[] borders, int[] starts) {
    Words words = new Words(0).add(starts.length - 1).addInts(starts).addReals(borders);
    return new GridAxis(new Block(words.finish()));
  }

  private int start(int list) {
    return Words.intAt(words, STARTS_AT, list);
  }

  private double border(int slot) {
    return real(bordersAt + slot);
  }

  /** An axis with one list for all parents, or a list for each. */
  static GridAxis of(List<double[]> lists) {
    int[] starts = new int[lists.size() + 1];
    for (int i = 0; i < lists.size(); i++) {
      starts[i + 1] = starts[i] + lists.get(i).length;
    }
    return of(lists.stream().flatMapToDouble(Arrays::stream).toArray(), starts);
  }

  /** The list that cuts sorted values into at most {@code parts} even parts, none repeated. */
  static double[] quantiles(double[] sorted, int parts) {
    if (sorted.length == 0) {
      return new double[2];
    }
    double[] list = new double[parts + 1];
    int count = 0;
    for (int part = 0; part < parts; part++) {
      double border = sorted[(int) ((long) part * sorted.length / parts)];
      if (count == 0 || border > list[count - 1]) {
        list[count++] = border;
      }
    }
    list[count++] = sorted[sorted.length - 1];
    return Arrays.copyOf(list, count);
  }

  boolean isShared() {
    return shared;
  }

  /** The parts of all parents together. */
  int parts(int parents) {
    return shared ? parents * (borders - 1) : borders - parents;
  }

  /** Where a parent's parts begin and end, from −∞ to +∞. */
  double[] edges(int parent) {
    int list = shared ? 0 : parent;
    double[] edges =
        IntStream.range(start(list), start(list + 1)).mapToDouble(this::border).toArray();
    edges[0] = Double.NEGATIVE_INFINITY;
    edges[edges.length - 1] = Double.POSITIVE_INFINITY;
    return edges;
  }

  int slot(int parent, double value) {
    int list = shared ? 0 : parent;
    int slot = start(list);
    for (int left = start(list + 1) - 1 - slot; left > 1; ) {
      int half = left >>> 1;
      slot = border(slot + half) <= value ? slot + half : slot;
      left -= half;
    }
    return slot;
  }

  /** As {@link #slot}, for a value in slot {@code from} or above; quick when it is in it. */
  int slotFrom(int parent, int from, double value) {
    return value < border(from + 1) ? from : slot(parent, value);
  }

  /** A part's number among those of all parents. Numbers have no gaps. */
  int part(int parent, int slot) {
    return shared ? parent * (borders - 1) + slot : slot - parent;
  }

  /** How far through a part a value lies, clamped to [0, 1]. It never falls as the value rises. */
  double fraction(int slot, double value) {
    double low = border(slot);
    double high = border(slot + 1);
    if (value <= low) {
      return 0;
    }
    // Halves, because the extent of finite values can overflow.
    double extent = high / 2 - low / 2;
    return value >= high || extent == 0 ? 1 : (value / 2 - low / 2) / extent;
  }
}
