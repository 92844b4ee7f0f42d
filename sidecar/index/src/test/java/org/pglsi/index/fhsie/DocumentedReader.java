package org.pglsi.index.fhsie;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.store.Block;

/** Routes as "Blocks" in docs/fhsie.md says, from bare words and links, with none of our code. */
final class DocumentedReader {
  private static final int MX = 0;
  private static final int T = 2;

  private final Block root;
  private final int d;
  private final List<Long> found = new ArrayList<>();
  private double[] low = {};
  private double[] high = {};

  DocumentedReader(Block root, int dimensions) {
    this.root = root;
    this.d = dimensions;
  }

  /** The references of the candidate pages. */
  List<Long> point(double[] point) {
    start(point, point);
    int number = 0;
    if (word(root, 1) > 1) {
      Block model = root.child(0);
      while (model.links() > 0) {
        model = model.child(nearest(model, 1));
      }
      number = word(model, 0) + nearest(model, 1);
    }
    Block leaf = element(root.child(1), number);
    addPages(leaf, nearest(leaf, 2 * d));
    return List.copyOf(found);
  }

  List<Long> window(double[] from, double[] to) {
    start(from, to);
    visit(0, 0, 0);
    if (word(root, 4) > 0) {
      int wide = 1;
      for (int axis = 0; axis < d; axis++) {
        wide *= columns(axis);
      }
      visit(d, wide, 0);
    }
    return List.copyOf(found);
  }

  private void start(double[] from, double[] to) {
    low = from;
    high = to;
    found.clear();
  }

  private void visit(int axis, int cell, int needed) {
    if (axis < d) {
      int first = column(axis, low[axis]);
      for (int column = first; column <= column(axis, high[axis]); column++) {
        visit(axis + 1, cell * columns(axis) + column, needed | (column > first ? 1 << axis : 0));
      }
      return;
    }
    Block lists = optional(root.child(2), cell / 128);
    if (lists == null) {
      return;
    }
    for (int at = intAt(lists, 0, cell % 128); at < intAt(lists, 0, cell % 128 + 1); at++) {
      long listing = lists.words()[at];
      int id = (int) (listing >>> 6) & Integer.MAX_VALUE;
      Block leaf = element(root.child(1), id / 128);
      int radii = 2 * d + 2 + word(leaf, 2 * d) * d;
      if (listing >>> 37 == cell
          && (listing & needed) == needed
          && meets(leaf, 0)
          && gap(leaf, 2 * d, id % 128) <= leaf.real(radii + id % 128)) {
        addPages(leaf, id % 128);
      }
    }
  }

  private int columns(int axis) {
    return word(root, 5 + 3 * axis);
  }

  private int column(int axis, double value) {
    double column = (value / 2 - root.real(6 + 3 * axis)) * root.real(7 + 3 * axis);
    return (int) Math.max(0, Math.min(columns(axis) - 1, column));
  }

  /** A point's square is its gap as a window. */
  private int nearest(Block block, int centres) {
    int best = 0;
    for (int centre = 1; centre < word(block, centres); centre++) {
      best = gap(block, centres, centre) < gap(block, centres, best) ? centre : best;
    }
    return best;
  }

  private double gap(Block block, int centres, int centre) {
    double scale = block.real(centres + 1);
    double sum = 0;
    for (int axis = 0; axis < d; axis++) {
      double c = block.real(centres + 2 + centre * d + axis);
      double e = Math.max(0, Math.max(low[axis] * scale - c, c - high[axis] * scale));
      sum += e * e;
    }
    return sum;
  }

  private void addPages(Block leaf, int cluster) {
    int k = word(leaf, 2 * d);
    int starts = 2 * d + 2 + k * d + k;
    int afterHead = starts + (k + 2) / 2;
    int first = intAt(leaf, starts, cluster);
    int count = intAt(leaf, starts, cluster + 1) - first;
    if (word(root, 0) == T) {
      addList(leaf, afterHead + first * (1 + 2 * d), count);
    } else if (count > word(leaf, afterHead)) {
      addList(element(leaf.child(0), cluster), 0, count);
    } else {
      long[] runs = word(root, 0) == MX ? null : runs(leaf, afterHead + 1, cluster, count);
      for (int page = 0; page < count; page++) {
        int slot = cluster % 16 * word(leaf, afterHead) + page;
        if (meets(leaf.child(1 + cluster / 16), slot * 2 * d)) {
          int ids = 1 + (k + 15) / 16 + cluster / 16;
          found.add(runs == null ? leaf.child(ids).words()[slot] : runs[page]);
        }
      }
    }
  }

  private static long[] runs(Block leaf, int at, int cluster, int count) {
    long[] refs = new long[count];
    for (int page = 0, next = intAt(leaf, at, cluster); page < count; page++) {
      long half = intAt(leaf, at, next++);
      if (half < 0) {
        refs[page] = ((half & 0x7fffffff) << 32) | (intAt(leaf, at, next++) & 0xffffffffL);
      } else {
        int size = (int) (refs[page - 1] >>> 7) & 511;
        int bytes = size < 128 ? 16 * size : ((32 + (size - 128) % 32) * 64) << ((size - 128) / 32);
        refs[page] = (((refs[page - 1] >>> 28) + bytes / 16) << 28) | half;
      }
    }
    return refs;
  }

  private void addList(Block block, int from, int count) {
    for (int page = 0, at = from; page < count; page++, at += 1 + 2 * d) {
      if (meets(block, at + 1)) {
        found.add(block.words()[at]);
      }
    }
  }

  private boolean meets(Block block, int box) {
    boolean meets = true;
    for (int axis = 0; axis < d; axis++) {
      meets &= block.real(box + axis) <= high[axis] && block.real(box + d + axis) >= low[axis];
    }
    return meets;
  }

  private static Block element(Block table, int index) {
    return Objects.requireNonNull(optional(table, index));
  }

  private static @Nullable Block optional(Block table, int index) {
    int shift = word(table, 1);
    if (shift > 0) {
      return optional(table.child(index >> shift), index % (1 << shift));
    }
    return table.hasChild(index) ? table.child(index) : null;
  }

  private static int word(Block block, int at) {
    return (int) block.words()[at];
  }

  private static int intAt(Block block, int at, int index) {
    return (int) (block.words()[at + index / 2] >>> (32 * (index % 2)));
  }
}
