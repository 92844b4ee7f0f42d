package org.pglsi.index.curve;

/** A space-filling curve through a grid with a side of 2<sup>bits</sup> cells. */
public enum Curve {
  /** Each cell touches the one before. */
  HILBERT {
    @Override
    public long value(int[] cell, int bits) {
      if (cell.length == 2) {
        return planarHilbert(cell[0], cell[1], bits);
      }
      undoTurns(cell, bits);
      long gray = interleave(cell, bits);
      for (int shift = 1; shift < Long.SIZE; shift *= 2) {
        gray ^= gray >>> shift;
      }
      return gray;
    }
  },

  /** Monotone on every axis, so a box's lowest and highest corners bound its values. */
  Z {
    @Override
    public long value(int[] cell, int bits) {
      return interleave(cell, bits);
    }
  };

  /** The most bits per axis whose curve values fit a non-negative long. */
  public static int maxBits(int dimensions) {
    return Math.min(Integer.SIZE - 2, (Long.SIZE - 1) / dimensions);
  }

  /** How many cells the curve visits before this one. It may overwrite {@code cell}. */
  public abstract long value(int[] cell, int bits);

  private static long interleave(int[] cell, int bits) {
    long value = 0;
    for (int bit = bits - 1; bit >= 0; bit--) {
      for (int coordinate : cell) {
        value = (value << 1) | ((coordinate >>> bit) & 1);
      }
    }
    return value;
  }

  /** Descends through the quadrants without a branch, carrying the frame's orientation along. */
  private static long planarHilbert(int x, int y, int bits) {
    long value = 0;
    int swapped = 0;
    int mirrored = 0;
    for (int bit = bits - 1; bit >= 0; bit--) {
      int differ = ((x ^ y) >>> bit) & 1;
      int right = ((x >>> bit) & 1) ^ (differ & swapped) ^ mirrored;
      int lower = right ^ differ ^ 1;
      value = (value << 2) | (right << 1) | differ;
      swapped ^= lower;
      mirrored ^= lower & right;
    }
    return value;
  }

  /**
   * Takes each level's reflection and exchange of axes out of the bits below it (Skilling's
   * method), which leaves the Gray code of the curve value spread over the axes.
   */
  private static void undoTurns(int[] cell, int bits) {
    for (int bit = bits - 1; bit > 0; bit--) {
      int below = (1 << bit) - 1;
      for (int axis = 0; axis < cell.length; axis++) {
        int reflect = -((cell[axis] >>> bit) & 1);
        int exchanged = (cell[0] ^ cell[axis]) & below & ~reflect;
        cell[axis] ^= exchanged;
        cell[0] ^= exchanged | (below & reflect);
      }
    }
  }
}
