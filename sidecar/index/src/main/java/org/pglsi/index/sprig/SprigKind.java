package org.pglsi.index.sprig;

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

/** Builds and reads SPRIG+ indexes. The description of this package has the idea and the paper. */
public final class SprigKind implements BlockKind {
  @Override
  public String name() {
    return "sprig";
  }

  @Override
  public String title() {
    return "SPRIG+";
  }

  @Override
  public String description() {
    return "The grid's lines follow the data's quantiles, and interpolation predicts a point's cell.";
  }

  @Override
  public List<Option> options() {
    return SprigSettings.ALL;
  }

  @Override
  public int maxDimensions() {
    return 2;
  }

  @Override
  public BlockStructure build(Entries entries, Options options, PageWriter pages) {
    SprigSettings settings = new SprigSettings(options);
    Layout layout = LayoutSearch.cheapest(entries, settings, pages::checkCancelled);
    IhTree model = settings.model(layout);
    CellOrder sorted = new CellOrder(entries, model, pages);
    int[] starts = IntStream.rangeClosed(0, layout.ys().parts()).map(sorted::rowStart).toArray();
    int capacity = settings.pageCapacity();
    List<Row> rows =
        IntStream.range(0, layout.ys().parts())
            .parallel()
            .mapToObj(row -> RowWriter.write(sorted, starts[row], starts[row + 1], capacity, pages))
            .map(cells -> Row.of(cells, layout.xs().parts()))
            .toList();
    return Sprig.of(model, rows, capacity);
  }

  @Override
  public BlockStructure open(Block root, EntryLayout layout, Options options) {
    return new Sprig(root, new SprigSettings(options).pageCapacity());
  }

  @Override
  public BlockStructure readFormat3(ModelInput in, EntryLayout layout, Options options) {
    return Format3.read(in, new SprigSettings(options));
  }
}
