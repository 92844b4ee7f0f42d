package org.pglsi.index.lisa;

import java.util.List;
import java.util.stream.IntStream;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.spi.IndexKind;
import org.pglsi.index.spi.Option;
import org.pglsi.index.spi.Options;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.PageWriter;

/** Builds and reads LISA indexes. The description of this package has the idea and the paper. */
public final class LisaKind implements IndexKind {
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
  public Structure build(Entries entries, Options options, PageWriter pages) {
    LisaSettings settings = new LisaSettings(options);
    Grid grid = GridTrainer.train(entries, settings, pages);
    MappedOrder sorted = new MappedOrder(entries, grid, pages);
    int[] starts = ShardPredictor.partition(sorted.mapped(), settings.modelEntries());
    ShardPredictor predictor = ShardPredictor.train(sorted.mapped(), starts, settings, pages);
    LocalModels[] groups =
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
                        pages))
            .toArray(LocalModels[]::new);
    ShardLayout layout = new ShardLayout(grid, predictor, groups);
    return new LisaStructure(
        layout,
        new LatticeTrainer(sorted, layout, pages).train(settings.latticeNodes()),
        settings.pageCapacity());
  }

  @Override
  public Structure read(ModelInput in, EntryLayout layout, Options options) {
    LisaSettings settings = new LisaSettings(options);
    return new LisaStructure(
        ShardLayout.read(in, layout.dimensions(), settings),
        RadiusLattice.read(in, layout.dimensions()),
        settings.pageCapacity());
  }
}
