package org.pglsi.benchmarks;

import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import org.pglsi.benchmarks.harness.LearnedIndex;
import org.pglsi.benchmarks.harness.Scratch;
import org.pglsi.index.Changes;
import org.pglsi.index.Mark;
import org.pglsi.index.SpatialIndex;
import org.pglsi.index.data.Entries;

/**
 * Times updates of one index, in the library alone. It is not a JMH benchmark because each batch
 * changes the index that the next one meets.
 */
public final class UpdateBenchmark {
  private static final int BATCH = 4000;
  private static final int BATCHES = 100;
  private static final int BATCHES_PER_CHECKPOINT = 10;

  private final SpatialIndex index;

  private UpdateBenchmark(SpatialIndex index) {
    this.index = index;
  }

  public static void main(String[] args) throws IOException {
    if (args.length != 2) {
      System.err.println("usage: run updates FILE KIND");
      System.exit(2);
    }
    Entries data = VariantComparison.load(args[0]);
    Entries extra = besideRandomEntries(data);
    try (Scratch home = Scratch.create();
        SpatialIndex index = LearnedIndex.build(args[1], data, home.path().resolve("index"))) {
      new UpdateBenchmark(index).report(extra);
    }
  }

  private static Entries besideRandomEntries(Entries data) {
    Random random = new Random(1);
    Entries extra = new Entries(data.layout(), BATCH * BATCHES);
    double[] point = new double[2];
    for (int i = 0; i < BATCH * BATCHES; i++) {
      data.point(random.nextInt(data.size()), point);
      point[0] += random.nextGaussian() * 1e-4;
      point[1] += random.nextGaussian() * 1e-4;
      extra.add(point, (long) data.size() + i);
    }
    return extra;
  }

  private void report(Entries extra) throws IOException {
    double fresh = (double) index.sizeBytes();
    for (boolean delete : new boolean[] {false, true}) {
      double[] micros = new double[BATCHES];
      for (int batch = 0; batch < BATCHES; batch++) {
        micros[batch] = apply(extra, batch * BATCH, delete);
        if ((batch + 1) % BATCHES_PER_CHECKPOINT == 0) {
          index.checkpoint();
        }
      }
      System.out.printf(
          "%s: mean %.1f us, median %.1f us; files %.2f times the build's%n",
          delete ? "delete" : "insert",
          Arrays.stream(micros).average().orElseThrow(),
          Arrays.stream(micros).sorted().toArray()[BATCHES / 2],
          (double) index.sizeBytes() / fresh);
    }
    long start = System.nanoTime();
    index.verify();
    long verified = System.nanoTime();
    index.relearn(() -> false);
    System.out.printf(
        "verify: %.1f s; relearn: %.1f s; files %.2f times the build's%n",
        (verified - start) / 1e9,
        (System.nanoTime() - verified) / 1e9,
        (double) index.sizeBytes() / fresh);
  }

  /** Returns the microseconds that a change took. */
  private double apply(Entries extra, int from, boolean delete) throws IOException {
    long start = System.nanoTime();
    Changes changes = new Changes(extra.layout());
    for (int i = from; i < from + BATCH; i++) {
      changes.add(extra, i, delete);
    }
    Mark mark = index.current().mark();
    index.apply(changes, mark, new Mark(mark.position() + BATCH, 0));
    return (System.nanoTime() - start) / 1e3 / BATCH;
  }
}
