package org.pglsi.index.fhsie;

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

/** Builds and reads FHSIE indexes. The description of this package has the idea and the paper. */
public final class FhsieKind implements BlockKind {
  @Override
  public String name() {
    return "fhsie";
  }

  @Override
  public String description() {
    return "Levels of k-means gather the points into clusters, coloured by the model that chooses"
        + " among them.";
  }

  @Override
  public List<Option> options() {
    return Settings.ALL;
  }

  @Override
  public BlockStructure build(Entries entries, Options options, PageWriter pages) {
    return new HierarchyBuilder(entries, Settings.of(options), pages).build();
  }

  @Override
  public BlockStructure open(Block root, EntryLayout layout, Options options) {
    return new Fhsie(root, layout.dimensions(), Settings.of(options).blockCapacity());
  }

  @Override
  public BlockStructure readFormat3(ModelInput in, EntryLayout layout, Options options) {
    return Format3.read(in, layout, Settings.of(options));
  }
}
