package org.pglsi.index.rsmi;

import java.util.List;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.spi.IndexKind;
import org.pglsi.index.spi.Option;
import org.pglsi.index.spi.Options;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.PageWriter;

/** Builds and reads RSMI indexes. The description of this package has the idea and the paper. */
public final class RsmiKind implements IndexKind {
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
  public Structure build(Entries entries, Options options, PageWriter pages) {
    Settings settings = Settings.of(options);
    Node root = new TreeBuilder(entries, settings, pages).build();
    return new Rsmi(root, AxisQuantiles.of(entries, settings.cdfPieces()), settings);
  }

  @Override
  public Structure read(ModelInput in, EntryLayout layout, Options options) {
    Node root = Node.read(in, layout.dimensions());
    AxisQuantiles quantiles = AxisQuantiles.read(in, layout.dimensions());
    return new Rsmi(root, quantiles, Settings.of(options));
  }
}
