package org.pglsi.index.rsmi;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.pglsi.index.curve.Curve;
import org.pglsi.index.data.Entries;
import org.pglsi.index.sort.KeySort;

/**
 * The non-regular grid that an inner model learns (§3.2): columns of equally many points, each cut
 * on the next axis in the same way. A cell's number is its steps on the axes, joined bit to bit.
 */
final class Grid {
  static final int MAX_BITS = 10;
  private static final int MIN_BITS = 2;

  /** The axes that are cut, in the order of cutting, and the log₂ of the steps on each. */
  private final int[] axes;

  private final int[] bits;

  /** Plans the grid for entries that are not all at one location. */
  Grid(Slice slice, InputScale scale, Settings settings) {
    // At most the paper's 4^⌊log₄(N/B)⌋ cells, and no more than leave the leaves half full.
    int most = (bitsFor(settings.leafPages() + 1) - 1) & ~1;
    int needed = bitsFor(slice.size() / (settings.leafCapacity() / 2));
    int total = Math.max(MIN_BITS, Math.min(MAX_BITS, Math.min(most, needed)));
    axes =
        IntStream.range(0, slice.entries.dimensions())
            .filter(slice::varies)
            .boxed()
            .sorted(Comparator.comparingDouble(axis -> -scale.spread(axis)))
            .limit(total)
            .mapToInt(Integer::intValue)
            .toArray();
    bits = new int[axes.length];
    for (int bit = 0; bit < total; bit++) {
      bits[bit % bits.length]++;
    }
  }

  /** The least b with 2<sup>b</sup> ≥ {@code count}. */
  static int bitsFor(int count) {
    return count <= 1 ? 0 : Integer.SIZE - Integer.numberOfLeadingZeros(count - 1);
  }

  /** The number of the cell that holds a position, which has a value in [0, 1) per cut axis. */
  static int cell(float[] position, int[] bits) {
    int cell = 0;
    for (int cut = 0; cut < bits.length; cut++) {
      cell = (cell << bits[cut]) | Perceptron.step(position[cut], 1 << bits[cut]);
    }
    return cell;
  }

  int[] bits() {
    return bits;
  }

  int totalBits() {
    return Arrays.stream(bits).sum();
  }

  /**
   * Per cut axis, the share of each point's column that lies before it. The sample's size is a
   * multiple of the number of cells.
   */
  float[][] positions(Entries sample) {
    int size = sample.size();
    float[][] positions = new float[axes.length][size];
    int[] order = KeySort.identity(size);
    int column = size;
    for (int cut = 0; cut < axes.length; column >>= bits[cut], cut++) {
      for (int from = 0; from < size; from += column) {
        KeySort.sortBy(sample.axis(axes[cut]), order, from, from + column);
        for (int i = 0; i < column; i++) {
          positions[cut][order[from + i]] = (i + 0.5f) / column;
        }
      }
    }
    return positions;
  }

  /** The cells' numbers in the order in which a curve visits them. */
  int[] cellsAlong(Curve curve, int dimensions) {
    long[] values = new long[1 << totalBits()];
    for (int cell = 0; cell < values.length; cell++) {
      int[] steps = new int[dimensions];
      for (int cut = axes.length - 1, rest = cell; cut >= 0; rest >>= bits[cut], cut--) {
        steps[axes[cut]] = (rest & ((1 << bits[cut]) - 1)) << (bits[0] - bits[cut]);
      }
      values[cell] = curve.value(steps, bits[0]);
    }
    int[] cells = KeySort.identity(values.length);
    KeySort.sort(values, cells, 0, cells.length);
    return cells;
  }

  /** The paper's target for each of {@link #positions}: its cell's place among {@code cells}. */
  float[] curveValues(float[][] positions, int[] cells) {
    float[] ofCell = new float[cells.length];
    for (int place = 0; place < cells.length; place++) {
      ofCell[cells[place]] = (place + 0.5f) / cells.length;
    }
    float[] values = new float[positions[0].length];
    float[] position = new float[axes.length];
    for (int i = 0; i < values.length; i++) {
      for (int cut = 0; cut < axes.length; cut++) {
        position[cut] = positions[cut][i];
      }
      values[i] = ofCell[cell(position, bits)];
    }
    return values;
  }
}
