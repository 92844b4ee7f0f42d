package org.pglsi.index.sort;

import java.util.Random;

/** Repeatable training samples. */
public final class Sample {
  private Sample() {}

  /** One position from each of {@code count} even runs of {@code 0..size)}, or all; ascending. */
  public static int[] positions(int size, int count) {
    Random random = new Random(size);
    int[] positions = new int[Math.min(size, count)];
    for (int i = 0; i < positions.length; i++) {
      int from = (int) ((long) i * size / positions.length);
      int to = (int) ((i + 1L) * size / positions.length);
      positions[i] = from + random.nextInt(to - from);
    }
    return positions;
  }
}
