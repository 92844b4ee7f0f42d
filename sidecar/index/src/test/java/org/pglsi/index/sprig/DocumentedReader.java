package org.pglsi.index.sprig;

import java.util.ArrayList;
import java.util.List;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.Block;

/**
 * Routes by the words and links alone, as "Blocks" in docs/sprig.md says, with linear searches. It
 * fails when the stored form changes, which needs a new format and a change to that page.
 */
final class DocumentedReader {
  private final Block model;
  private final Block rows;
  private final int variant;
  private final int height;

  /** By axis: its parts, and the word of its first border. */
  private final int[] parts;

  private final int[] bordersAt;

  DocumentedReader(Block root) {
    model = root.child(0);
    rows = root.child(1);
    long[] words = model.words();
    variant = (int) words[0];
    parts = new int[] {(int) words[1], (int) words[2]};
    height = (int) words[3];
    bordersAt = new int[] {4, 5 + parts[0]};
  }

  private static int intAt(Block block, int at, int index) {
    return (int) (block.words()[at + index / 2] >>> (index % 2 * 32));
  }

  private static Block element(Block table, int index) {
    int shift = (int) table.words()[1];
    return shift == 0
        ? table.child(index)
        : element(table.child(index >> shift), index % (1 << shift));
  }

  private double border(int axis, int position) {
    return model.real(bordersAt[axis] + position);
  }

  private int part(int axis, double value) {
    int part = 0;
    while (part + 1 < parts[axis] && border(axis, part + 1) <= value) {
      part++;
    }
    return part;
  }

  /** The references of the pages that a window needs. */
  List<Long> pagesOf(Window window) {
    List<Long> refs = new ArrayList<>();
    int left = part(0, window.low(0));
    int right = part(0, window.high(0));
    for (int y = part(1, window.low(1)); y <= part(1, window.high(1)); y++) {
      Block row = element(rows, y);
      int width = 1 << row.words()[1];
      for (int number = 0, link = 0; number < 64; number++) {
        if ((row.words()[0] >>> number & 1) != 0) {
          addPages(row.child(link++), left - number * width, right - number * width, window, refs);
        }
      }
    }
    return refs;
  }

  private static void addPages(Block segment, int left, int right, Window window, List<Long> refs) {
    long[] words = segment.words();
    List<Integer> met = new ArrayList<>();
    int cells = 0;
    for (int bit = 0; bit < 64; bit++) {
      if ((words[0] >>> bit & 1) != 0) {
        if (bit >= left && bit <= right) {
          met.add(cells);
        }
        cells++;
      }
    }
    int ringsAt = 1 + (cells + 2) / 2;
    int pagesAt = ringsAt + cells + intAt(segment, 1, cells);
    for (int slot : met) {
      int first = intAt(segment, 1, slot);
      int end = intAt(segment, 1, slot + 1);
      double[] near = new double[2];
      double[] far = new double[2];
      for (int axis = 0; axis < 2; axis++) {
        double pivot = segment.real(ringsAt + slot + first + axis) / 4;
        double low = window.low(axis) / 4 - pivot;
        double high = window.high(axis) / 4 - pivot;
        near[axis] = Math.max(0, Math.max(low, -high));
        far[axis] = Math.max(Math.abs(low), Math.abs(high));
      }
      double least = Math.hypot(near[0], near[1]) * (1 - 0x1p-44) - Double.MIN_NORMAL;
      double most = Math.hypot(far[0], far[1]) * (1 + 0x1p-44) + Double.MIN_NORMAL;
      for (int page = first; page < end; page++) {
        int separator = ringsAt + slot + 1 + page;
        boolean inside = page + 1 < end && segment.real(separator + 1) < least;
        boolean outside = page > first && segment.real(separator) > most;
        if (met.size() > 2 || !(inside || outside)) {
          refs.add(words[pagesAt + 5 * page]);
        }
      }
    }
  }

  /** The predicted cell, as a position. */
  int predict(double... point) {
    double[] clamped = new double[2];
    for (int axis = 0; axis < 2; axis++) {
      clamped[axis] = Math.max(border(axis, 0), Math.min(border(axis, parts[axis]), point[axis]));
    }
    int centresAt = 6 + parts[0] + parts[1];
    int leaves = 1 << (2 * height);
    int nodes = (leaves - 1) / 3;
    int node = 0;
    while (node < nodes) {
      int[] centre = position(centresAt, node);
      node = 4 * node + 1;
      node += clamped[0] >= border(0, centre[0]) ? 1 : 0;
      node += clamped[1] >= border(1, centre[1]) ? 2 : 0;
    }
    int leaf = node - nodes;
    int cornersAt = centresAt + wordsOf(nodes);
    if (variant == 1) {
      int at = cornersAt + wordsOf(leaves) + 4 * leaf;
      int[] lower = position(cornersAt, leaf);
      double column = fitted(at, clamped[0], border(1, lower[1])) - lower[1] * parts[0];
      double row = (fitted(at, border(0, lower[0]), clamped[1]) - lower[0]) / parts[0];
      return truncate(row, parts[1]) << 16 | truncate(column, parts[0]);
    }
    int[] cell = position(cornersAt, 2 * leaf);
    int[] upper = position(cornersAt, 2 * leaf + 1);
    for (int axis = 0; axis < 2; axis++) {
      int span = upper[axis] - cell[axis];
      double start = border(axis, cell[axis]) / 2;
      double share = (clamped[axis] / 2 - start) / (border(axis, upper[axis]) / 2 - start);
      cell[axis] += truncate(share * span, span);
    }
    return cell[1] << 16 | cell[0];
  }

  private double fitted(int at, double x, double y) {
    return model.real(at)
        + model.real(at + 1) * x
        + model.real(at + 2) * y
        + model.real(at + 3) * x * y;
  }

  private static int truncate(double value, int count) {
    return Math.max(0, Math.min(count - 1, (int) value));
  }

  private int bits(int axis) {
    return variant == 2 ? Integer.toBinaryString(parts[axis]).length() : 16;
  }

  private int wordsOf(int positions) {
    return variant == 2 ? positions * (bits(0) + bits(1)) / 64 + 2 : (positions + 1) / 2;
  }

  /** The column and row of one of the positions that start at word {@code at}. */
  private int[] position(int at, int index) {
    int[] position = new int[2];
    for (int axis = 0, next = index * (bits(0) + bits(1)); axis < 2; axis++) {
      for (int bit = 0; bit < bits(axis); bit++, next++) {
        position[axis] |= (int) (model.words()[at + next / 64] >>> (next % 64) & 1) << bit;
      }
    }
    return position;
  }
}
