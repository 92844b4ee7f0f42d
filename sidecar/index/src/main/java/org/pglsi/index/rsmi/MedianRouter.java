package org.pglsi.index.rsmi;

import java.util.Arrays;
import org.pglsi.index.data.Entries;
import org.pglsi.index.store.Words;

/**
 * The split for points that a perceptron cannot tell apart, or beside a crowded spot: cell 1 lies
 * above the border. Its words are its components.
 */
record MedianRouter(int axis, double border) implements Router {
  /**
   * The most even split at a median of the sample that leaves entries of the slice on each side.
   */
  static MedianRouter of(Slice slice, Entries sample) {
    MedianRouter best = null;
    long leastImbalance = Long.MAX_VALUE;
    for (int axis = 0; axis < sample.dimensions(); axis++) {
      double[] values = Arrays.copyOf(sample.axis(axis), sample.size());
      Arrays.sort(values);
      double median = values[values.length / 2];
      // Entries at the median go to either side; on an axis that varies, one way must separate.
      for (double border : new double[] {median, Math.nextDown(median)}) {
        long above = Arrays.stream(values).filter(value -> value > border).count();
        long imbalance = Math.abs(2 * above - values.length);
        MedianRouter split = new MedianRouter(axis, border);
        if (imbalance < leastImbalance && split.separates(slice)) {
          best = split;
          leastImbalance = imbalance;
        }
      }
    }
    if (best == null) {
      throw new IllegalArgumentException("entries at one location cannot be split");
    }
    return best;
  }

  static MedianRouter in(long[] words, int at) {
    return new MedianRouter((int) words[at], Double.longBitsToDouble(words[at + 1]));
  }

  @Override
  public int words() {
    return 2;
  }

  @Override
  public void addTo(Words out) {
    out.add(axis).addReal(border);
  }

  @Override
  public int cells() {
    return 2;
  }

  @Override
  public int cell(Probe probe) {
    return side(probe.point[axis]);
  }

  @Override
  public void cellsOf(Slice slice, short[] out, int offset) {
    for (int i = 0; i < slice.size(); i++) {
      out[offset + i] = (short) side(slice.coordinate(i, axis));
    }
  }

  private int side(double coordinate) {
    return coordinate > border ? 1 : 0;
  }

  private boolean separates(Slice slice) {
    for (int i = 1; i < slice.size(); i++) {
      if (side(slice.coordinate(i, axis)) != side(slice.coordinate(0, axis))) {
        return true;
      }
    }
    return false;
  }
}
