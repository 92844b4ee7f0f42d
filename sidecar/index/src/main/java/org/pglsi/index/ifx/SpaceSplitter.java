package org.pglsi.index.ifx;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Entries;
import org.pglsi.index.sort.Gathering;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.PageWriter;

/**
 * Builds a kd-tree or a quadtree from the top (§4.1), over a whole table or one subtree's entries.
 * Each node works on its own range of one shared order, so the threads' timing changes nothing.
 */
final class SpaceSplitter {
  /** Halving can take 2,000 levels to part doubles, so below this depth medians take over. */
  private static final int MAX_QUADRANT_DEPTH = 20;

  private static final int SPARE_LEVELS = 4;
  private static final int PARALLEL_ENTRIES = 1 << 14;

  private final Entries entries;
  private final IfxSettings settings;
  private final PageWriter pages;
  private final int dimensions;
  private final int[] order;

  /** Beside {@link #order}, the coordinates among which a median is being sought. */
  private final double[] keys;

  SpaceSplitter(Entries entries, IfxSettings settings, PageWriter pages) {
    this.entries = entries;
    this.settings = settings;
    this.pages = pages;
    this.dimensions = entries.dimensions();
    this.order = KeySort.identity(entries.size());
    this.keys = new double[entries.size()];
  }

  /** The height above which a subtree is built again. A new one stays well below it. */
  static int heightLimit(long entries, IfxSettings settings) {
    int medianLevels = Long.SIZE - Long.numberOfLeadingZeros(entries / settings.leafCapacity());
    int quadrantLevels = settings.tree() == Tree.QUADTREE ? MAX_QUADRANT_DEPTH : 0;
    return quadrantLevels + 2 * medianLevels + SPARE_LEVELS;
  }

  /** A kd-tree cuts {@code axis} first. A quadtree starts from the entries' bounding box. */
  Node build(int axis) {
    return settings.tree() == Tree.QUADTREE
        ? byQuadrants(0, order.length, bounds(0, order.length), 0)
        : byMedians(0, order.length, axis);
  }

  private Node byMedians(int from, int to, int turn) {
    if (to - from <= settings.leafCapacity()) {
      return StorageOrder.leaf(entries, order, from, to, settings, pages);
    }
    pages.checkCancelled();
    if (to - from >= PARALLEL_ENTRIES && Gathering.pays(to - from, entries.size())) {
      Entries part = new Entries(entries.layout(), to - from);
      part.addPicked(entries, order, from, to);
      return new SpaceSplitter(part, settings, pages).byMedians(0, to - from, turn);
    }
    int axis = varyingAxis(from, to, turn);
    double[] column = entries.axis(axis);
    for (int i = from; i < to; i++) {
      keys[i] = column[order[i]];
    }
    // Cutting by rank, on a page border, fills the pages and parts even equal points.
    int middle = from + settings.pagesFor(to - from) / 2 * settings.pageCapacity();
    select(from, to, middle);
    Cut cut = new Cut(axis, keys[middle]);
    int next = cut.nextAxis(dimensions);
    return branch(
        cut,
        to - from,
        child -> child == 0 ? byMedians(from, middle, next) : byMedians(middle, to, next));
  }

  /** The first axis from {@code turn} on which the entries differ, if there is one. */
  private int varyingAxis(int from, int to, int turn) {
    for (int step = 0; step < dimensions; step++) {
      int axis = (turn + step) % dimensions;
      double[] column = entries.axis(axis);
      for (int i = from + 1; i < to; i++) {
        if (column[order[i]] != column[order[from]]) {
          return axis;
        }
      }
    }
    return turn;
  }

  /** Hoare's selection: no key before {@code rank} ends above its key, and none after it below. */
  private void select(int from, int to, int rank) {
    SplittableRandom random = new SplittableRandom(rank - from);
    for (int low = from, high = to - 1; low < high; ) {
      double pivot = keys[random.nextInt(low, high + 1)];
      int left = low;
      int right = high;
      while (left <= right) {
        while (keys[left] < pivot) {
          left++;
        }
        while (keys[right] > pivot) {
          right--;
        }
        if (left <= right) {
          swap(left++, right--);
        }
      }
      low = right < rank ? left : low;
      high = rank < left ? right : high;
    }
  }

  private void swap(int a, int b) {
    double key = keys[a];
    keys[a] = keys[b];
    keys[b] = key;
    int entry = order[a];
    order[a] = order[b];
    order[b] = entry;
  }

  private Node byQuadrants(int from, int to, double[] outerCell, int depth) {
    if (to - from <= settings.leafCapacity() || depth == MAX_QUADRANT_DEPTH) {
      return byMedians(from, to, 0);
    }
    pages.checkCancelled();
    double[] cell = partingCell(outerCell, bounds(from, to));
    if (cell == null) {
      return byMedians(from, to, 0);
    }
    double[] centre = centre(cell);
    Cut cut = new Cut(0, centre);
    int[] starts = group(from, to, cut);
    return branch(
        cut,
        to - from,
        child ->
            byQuadrants(
                starts[child], starts[child + 1], quadrant(cell, centre, child), depth + 1));
  }

  /**
   * Descends to the first cell whose centre parts {@code bounds}, so that no branch has all its
   * entries in one child. Null if the bounds are one point.
   */
  private double @Nullable [] partingCell(double[] outerCell, double[] bounds) {
    if (IntStream.range(0, dimensions).allMatch(i -> bounds[i] == bounds[dimensions + i])) {
      return null;
    }
    for (double[] cell = outerCell; ; ) {
      double[] centre = centre(cell);
      int child = 0;
      for (int axis = 0; axis < dimensions; axis++) {
        if (bounds[axis] >= centre[axis]) {
          child |= 1 << axis;
        } else if (bounds[dimensions + axis] >= centre[axis]) {
          return cell;
        }
      }
      cell = quadrant(cell, centre, child);
    }
  }

  /** Above the lower side wherever the cell has any width, so that both halves are smaller. */
  private double[] centre(double[] cell) {
    double[] centre = new double[dimensions];
    for (int axis = 0; axis < dimensions; axis++) {
      double low = cell[axis];
      double high = cell[dimensions + axis];
      centre[axis] = Math.min(high, Math.max(Math.nextUp(low), low / 2 + high / 2));
    }
    return centre;
  }

  private double[] quadrant(double[] cell, double[] centre, int child) {
    double[] part = cell.clone();
    for (int axis = 0; axis < dimensions; axis++) {
      if (((child >> axis) & 1) == 1) {
        part[axis] = centre[axis];
      } else {
        part[dimensions + axis] = Math.nextDown(centre[axis]);
      }
    }
    return part;
  }

  private double[] bounds(int from, int to) {
    double[] box = new double[2 * dimensions];
    for (int axis = 0; axis < dimensions; axis++) {
      double[] column = entries.axis(axis);
      double least = Double.POSITIVE_INFINITY;
      double greatest = Double.NEGATIVE_INFINITY;
      for (int i = from; i < to; i++) {
        double value = column[order[i]];
        least = value < least ? value : least;
        greatest = value > greatest ? value : greatest;
      }
      box[axis] = least;
      box[dimensions + axis] = greatest;
    }
    return box;
  }

  /** Reorders a range by child, and returns where each child starts and the last one ends. */
  private int[] group(int from, int to, Cut cut) {
    int[] before = Arrays.copyOfRange(order, from, to);
    byte[] childOf = new byte[before.length];
    int[] starts = new int[cut.children() + 1];
    starts[0] = from;
    for (int i = 0; i < before.length; i++) {
      childOf[i] = (byte) cut.childOf(entries, before[i]);
      starts[childOf[i] + 1]++;
    }
    for (int child = 0; child < cut.children(); child++) {
      starts[child + 1] += starts[child];
    }
    int[] next = starts.clone();
    for (int i = 0; i < before.length; i++) {
      order[next[childOf[i]]++] = before[i];
    }
    return starts;
  }

  private Branch branch(Cut cut, int size, IntFunction<Node> child) {
    IntStream children = IntStream.range(0, cut.children());
    return new Branch(
        (size >= PARALLEL_ENTRIES ? children.parallel() : children).mapToObj(child).toList(),
        cut,
        dimensions);
  }
}
