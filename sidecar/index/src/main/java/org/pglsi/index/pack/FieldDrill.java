package org.pglsi.index.pack;

import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Runs field kernels on made-up columns until the JIT has compiled them. The columns take every
 * branch, since compiled code is thrown away when it meets one that it has not seen.
 */
final class FieldDrill {
  private static final int COLUMNS = 64;
  private static final int MOST_FIELDS = 300;
  private static final int MOST_ROUNDS = 3000;
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  /** A round can be lost or won by an interruption, but hardly this many in a row. */
  private static final int WINS_IN_A_ROW = 5;

  private final byte[] page = new byte[Long.BYTES * MOST_FIELDS + 2 * PackedPage.SLACK_BYTES];
  private final double[] doubles = new double[2 * MOST_FIELDS];
  private final long[] longs = new long[2 * MOST_FIELDS];
  private final Selection selected = new Selection();

  private FieldDrill() {
    new Random(1).nextBytes(page);
  }

  /**
   * The twin once it beats the plain kernels, or those if it never does. One kernel that is not yet
   * compiled is enough to lose.
   */
  static FieldKernels warm(FieldKernels twin) {
    FieldKernels plain = new PlainFieldKernels();
    FieldDrill drill = new FieldDrill();
    int wins = 0;
    for (int round = 0; round < MOST_ROUNDS && wins < WINS_IN_A_ROW; round++) {
      // The first run brings the twin's tables back into the cache, where queries would keep them.
      drill.time(twin, round);
      wins = drill.time(twin, round) < drill.time(plain, round) ? wins + 1 : 0;
      LockSupport.parkNanos(PAUSE_NANOS);
    }
    return wins == WINS_IN_A_ROW ? twin : plain;
  }

  private long time(FieldKernels kernels, long seed) {
    Random random = new Random(seed);
    long start = System.nanoTime();
    for (int column = 0; column < COLUMNS; column++) {
      // Most are usual columns. The others are short or wide, and leave the output no spare room.
      boolean usual = column % 8 != 0;
      int width = usual ? random.nextInt(8, 48) : random.nextInt(Encoding.MAX_UNALIGNED_WIDTH + 1);
      int end = usual ? random.nextInt(MOST_FIELDS / 2, MOST_FIELDS) : random.nextInt(40);
      long greatest = random.nextBoolean() ? Encoding.maskOf(width) : random.nextLong(1L << width);
      selected.setRange(random.nextInt(end / 4 + 1), end);
      kernels.keepWithin(page, column, width, selected, 0, greatest);
      int first = usual || random.nextBoolean() ? 0 : doubles.length - selected.size();
      kernels.decimals(page, column, width, selected, 1, 1e5, doubles, first);
      kernels.binaries(page, column, width, selected, 1, 1, doubles, first);
      kernels.integers(page, column, width, selected, 1, 0xff, 8, longs, first);
    }
    return System.nanoTime() - start;
  }
}
