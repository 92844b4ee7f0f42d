package org.pglsi.benchmarks.scale;

import java.io.IOException;
import java.util.Map;
import org.pglsi.index.IndexDefinition;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;

/** Builds a trial's index, and prints the seconds and the memory that it took. */
public final class BuildStep {
  /** What a heap page holds of a table of an id and a point. */
  private static final int ROWS_PER_BLOCK = 157;

  private BuildStep() {}

  public static void main(String[] args) throws IOException {
    Trial trial = Trial.of(args);
    Entries entries = new Entries(Trial.LAYOUT, trial.size());
    double[] point = new double[2];
    trial.points(
        trial.size(),
        (x, y) -> {
          point[0] = x;
          point[1] = y;
          entries.add(point, rowId(entries.size()));
        });
    IndexDefinition definition =
        IndexDefinition.of(Trial.BUILD_ID, trial.kind(), Trial.LAYOUT, Map.of());
    long start = System.nanoTime();
    SpatialIndex.build(trial.directory(), definition, entries, () -> false).close();
    trial.print("scale_build", (System.nanoTime() - start) / 1e9);
    trial.printPeakMemory("scale_build_memory");
  }

  /** The block and offset that PostgreSQL would give a row. */
  static long rowId(int row) {
    return ((long) (row / ROWS_PER_BLOCK) << 16) | (row % ROWS_PER_BLOCK + 1);
  }
}
