package org.pglsi.index.rsmi;

import java.util.List;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.spi.BlockKind;
import org.pglsi.index.spi.BlockStructure;
import org.pglsi.index.spi.Option;
import org.pglsi.index.spi.Options;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.PageWriter;

/** Builds and reads RSMI indexes. The description of this package has the idea and the paper. */
public final class RsmiKind implements BlockKind {
  @Override
  public String name() {
    return "rsmi";
  }

  @Override
  public String description() {
    return "Small neural networks send a point to its partition (dark), and then to a block along a"
        + " space-filling curve.";
  }

  @Override
  public List<Option> options() {
    return Settings.OPTIONS;
  }

  @Override
  public BlockStructure build(Entries entries, Options options, PageWriter pages) {
    Settings settings = Settings.of(options);
    Node tree = new TreeBuilder(entries, settings, pages).build();
    AxisQuantiles quantiles = AxisQuantiles.of(entries, settings.cdfPieces());
    return Rsmi.of(tree, quantiles, Growth.fresh(entries.size()), settings);
  }

  @Override
  public BlockStructure open(Block root, EntryLayout layout, Options options) {
    return new Rsmi(root, layout.dimensions(), Settings.of(options));
  }

  @Override
  public BlockStructure readFormat3(ModelInput in, EntryLayout layout, Options options) {
    return Format3.read(in, layout.dimensions(), Settings.of(options));
  }
}
