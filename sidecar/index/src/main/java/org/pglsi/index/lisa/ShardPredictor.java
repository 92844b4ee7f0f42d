package org.pglsi.index.lisa;

import java.util.List;
import java.util.stream.IntStream;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.BlockTable;
import org.pglsi.index.store.PageWriter;
import org.pglsi.index.store.Words;

/**
 * The shard prediction function SP (§3.3). A mapped value chooses a model, whose function gives one
 * of that model's shards. The pair never falls as the value rises. The prediction decides where an
 * entry is stored, so it has no error to search around.
 *
 * <p>The words are the number of models, the entries of a shard (Ψ), the least mapped value of each
 * model (M_p), and ints for each one's number of shards. The first model also takes all values
 * below its own. The child is the table of the functions.
 */
final class ShardPredictor extends Block {
  private static final int FIRST_VALUES_AT = 2;

  private final int models;
  private final double shardsPerEntry;
  private final BlockTable<PiecewiseLinear> functions;

  @SuppressWarnings("unchecked")
  ShardPredictor(Block content) {
    super(content);
    this.models = (int) words[0];
    this.shardsPerEntry = 1.0 / (double) words[1];
    this.functions = (BlockTable<PiecewiseLinear>) child(0);
  }

  static ShardPredictor of(
      long[] firstValues, int[] shardCounts, PiecewiseLinear[] functions, int shardEntries) {
    Words words =
        new Words(0)
            .add(functions.length)
            .add(shardEntries)
            .addAll(firstValues)
            .addInts(shardCounts);
    return new ShardPredictor(
        new Block(words.finish(), BlockTable.of(List.of(functions), PiecewiseLinear::new)));
  }

  @Override
  protected Block adopt(int link, Block stored) {
    return new BlockTable<>(stored, PiecewiseLinear::new);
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
      return of(new long[1], new int[] {1}, flat, shardEntries);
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
    return of(firstValues, shardCounts, functions, shardEntries);
  }

  int models() {
    return models;
  }

  int shards(int model) {
    return Words.intAt(words, FIRST_VALUES_AT + models, model);
  }

  int model(long mapped) {
    int model = 0;
    for (int left = models; left > 1; ) {
      int half = left >>> 1;
      model = words[FIRST_VALUES_AT + model + half] <= mapped ? model + half : model;
      left -= half;
    }
    return model;
  }

  /** As {@link #model}, for a value of model {@code from} or later; quick when it is near. */
  int modelFrom(int from, long mapped) {
    int model = from;
    while (model + 1 < models && words[FIRST_VALUES_AT + model + 1] <= mapped) {
      model++;
    }
    return model;
  }

  /** The shard among the model's own, to which it is clamped. */
  int shard(int model, long mapped) {
    int shard = (int) (functions.get(model).at((double) mapped) * shardsPerEntry);
    return Math.max(0, Math.min(shards(model) - 1, shard));
  }
}
