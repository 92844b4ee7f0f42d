package org.pglsi.index.lisa;

import java.util.stream.IntStream;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageWriter;

/**
 * The shard prediction function SP (§3.3). A mapped value chooses a model, whose function gives one
 * of that model's shards. The pair never falls as the value rises. The prediction decides where an
 * entry is stored, so it has no error to search around.
 */
final class ShardPredictor {
  /** The least mapped value of each model (M_p). The first model also takes all below its own. */
  private final long[] firstValues;

  private final int[] shardCounts;
  private final PiecewiseLinear[] functions;
  private final double shardsPerEntry;

  private ShardPredictor(
      long[] firstValues, int[] shardCounts, PiecewiseLinear[] functions, int shardEntries) {
    this.firstValues = firstValues;
    this.shardCounts = shardCounts;
    this.functions = functions;
    this.shardsPerEntry = 1.0 / shardEntries;
  }

  /** Where each model's part of sorted values starts, and the end. Equal values stay together. */
  static int[] partition(long[] mapped, int modelEntries) {
    IntStream.Builder starts = IntStream.builder().add(0);
    int end = 0;
    do {
      end = (int) Math.min(mapped.length, (long) end + modelEntries);
      while (end < mapped.length && mapped[end] == mapped[end - 1]) {
        end++;
      }
      starts.add(end);
    } while (end < mapped.length);
    return starts.build().toArray();
  }

  static ShardPredictor train(
      long[] mapped, int[] starts, LisaSettings settings, PageWriter pages) {
    int shardEntries = settings.shardEntries();
    int breakpoints = settings.breakpoints();
    if (mapped.length == 0) {
      PiecewiseLinear[] flat = {PiecewiseLinear.monotone(new double[1], new double[1])};
      return new ShardPredictor(new long[1], new int[] {1}, flat, shardEntries);
    }
    int models = starts.length - 1;
    long[] firstValues = new long[models];
    int[] shardCounts = new int[models];
    PiecewiseLinear[] functions = new PiecewiseLinear[models];
    IntStream.range(0, models)
        .parallel()
        .forEach(
            model -> {
              pages.checkCancelled();
              int from = starts[model];
              int to = starts[model + 1];
              firstValues[model] = mapped[from];
              shardCounts[model] = (to - from - 1) / shardEntries + 1;
              functions[model] =
                  new PiecewiseTrainer(mapped, from, to, breakpoints)
                      .train(PiecewiseTrainer.MAX_ROUNDS);
            });
    return new ShardPredictor(firstValues, shardCounts, functions, shardEntries);
  }

  int models() {
    return functions.length;
  }

  int shards(int model) {
    return shardCounts[model];
  }

  int model(long mapped) {
    int model = 0;
    for (int left = firstValues.length; left > 1; ) {
      int half = left >>> 1;
      model = firstValues[model + half] <= mapped ? model + half : model;
      left -= half;
    }
    return model;
  }

  /** As {@link #model}, for a value of model {@code from} or later; quick when it is near. */
  int modelFrom(int from, long mapped) {
    int model = from;
    while (model + 1 < firstValues.length && firstValues[model + 1] <= mapped) {
      model++;
    }
    return model;
  }

  /** The shard among the model's own, to which it is clamped. */
  int shard(int model, long mapped) {
    int shard = (int) (functions[model].at((double) mapped) * shardsPerEntry);
    return Math.max(0, Math.min(shardCounts[model] - 1, shard));
  }

  void write(ModelOutput out) {
    out.writeLongs(firstValues);
    out.writeInts(shardCounts);
    for (PiecewiseLinear function : functions) {
      function.write(out);
    }
  }

  static ShardPredictor read(ModelInput in, int shardEntries) {
    long[] firstValues = in.readLongs();
    int[] shardCounts = in.readInts();
    PiecewiseLinear[] functions = new PiecewiseLinear[firstValues.length];
    for (int model = 0; model < functions.length; model++) {
      functions[model] = PiecewiseLinear.read(in);
    }
    return new ShardPredictor(firstValues, shardCounts, functions, shardEntries);
  }
}
