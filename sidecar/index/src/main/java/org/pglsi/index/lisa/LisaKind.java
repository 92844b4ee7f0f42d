package org.pglsi.index.lisa;

import java.util.List;
import java.util.stream.IntStream;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.spi.BlockKind;
import org.pglsi.index.spi.BlockStructure;
import org.pglsi.index.spi.Option;
import org.pglsi.index.spi.Options;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.PageWriter;

/** Builds and reads LISA indexes. The description of this package has the idea and the paper. */
public final class LisaKind implements BlockKind {
  @Override
  public String name() {
    return "lisa";
  }

  @Override
  public String description() {
    return "Cells (dark) put the points in order, and learned functions cut that order into shards,"
        + " coloured by function.";
  }

  @Override
  public List<Option> options() {
    return LisaSettings.ALL;
  }

  @Override
  public void check(Options options, int dimensions) {
    new LisaSettings(options).check(dimensions);
  }

  @Override
  public BlockStructure build(Entries entries, Options options, PageWriter pages) {
    LisaSettings settings = new LisaSettings(options);
    Grid grid = GridTrainer.train(entries, settings, pages);
    MappedOrder sorted = new MappedOrder(entries, grid, pages);
    int[] starts = ShardPredictor.partition(sorted.mapped(), settings.modelEntries());
    ShardPredictor predictor = ShardPredictor.train(sorted.mapped(), starts, settings, pages);
    List<LocalModels> groups =
        IntStream.range(0, predictor.models())
            .parallel()
            .mapToObj(
                model ->
                    LocalModels.build(
                        sorted,
                        starts[model],
                        starts[model + 1],
                        predictor.shards(model),
                        mapped -> predictor.shard(model, mapped),
                        settings.pageCapacity(),
                        grid.pageOrder(),
                        pages))
            .toList();
    ShardLayout layout = ShardLayout.of(grid, predictor, groups);
    return LisaStructure.of(
        layout,
        new LatticeTrainer(sorted, layout, pages).train(settings.latticeNodes()),
        settings.pageCapacity());
  }

  @Override
  public BlockStructure open(Block root, EntryLayout layout, Options options) {
    return new LisaStructure(root, layout.dimensions(), new LisaSettings(options).pageCapacity());
  }

  @Override
  public BlockStructure readFormat3(ModelInput in, EntryLayout layout, Options options) {
    return Format3.read(in, layout.dimensions(), new LisaSettings(options));
  }
}
