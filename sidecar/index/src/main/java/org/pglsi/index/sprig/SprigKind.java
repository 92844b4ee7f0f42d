package org.pglsi.index.sprig;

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

/** Builds and reads SPRIG+ indexes. The description of this package has the idea and the paper. */
public final class SprigKind implements IndexKind {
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
  public Structure build(Entries entries, Options options, PageWriter pages) {
    SprigSettings settings = new SprigSettings(options);
    Layout layout = LayoutSearch.cheapest(entries, settings, pages::checkCancelled);
    IhTree model = settings.model(layout);
    CellOrder sorted = new CellOrder(entries, model, pages);
    int[] starts = IntStream.rangeClosed(0, layout.ys().parts()).map(sorted::rowStart).toArray();
    int capacity = settings.pageCapacity();
    CellRow[] rows =
        IntStream.range(0, layout.ys().parts())
            .parallel()
            .mapToObj(
                row -> RowBuilder.build(sorted, starts[row], starts[row + 1], capacity, pages))
            .toArray(CellRow[]::new);
    return new Sprig(model, rows, capacity);
  }

  /** The model follows from the borders and the options, so it is fitted again, not stored. */
  @Override
  public Structure read(ModelInput in, EntryLayout entryLayout, Options options) {
    SprigSettings settings = new SprigSettings(options);
    Layout layout = new Layout(Borders.read(in), Borders.read(in));
    CellRow[] rows = new CellRow[layout.ys().parts()];
    for (int row = 0; row < rows.length; row++) {
      rows[row] = CellRow.read(in);
    }
    return new Sprig(settings.model(layout), rows, settings.pageCapacity());
  }
}
