package org.pglsi.index.ifx;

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

/** Builds and reads IF-X indexes. The description of this package has the idea and the paper. */
public final class IfxKind implements BlockKind {
  @Override
  public String name() {
    return "ifx";
  }

  @Override
  public String title() {
    return "IF-X";
  }

  @Override
  public String description() {
    return "Each leaf of a tree (dark) is sorted along the axis it predicts best, and interpolation"
        + " finds the record.";
  }

  @Override
  public List<Option> options() {
    return IfxSettings.OPTIONS;
  }

  @Override
  public BlockStructure build(Entries entries, Options options, PageWriter pages) {
    IfxSettings settings = IfxSettings.of(options, entries.dimensions());
    Node root =
        settings.tree() == Tree.RTREE
            ? StrPacking.root(StrPacking.leaves(entries, settings, pages), settings)
            : new SpaceSplitter(entries, settings, pages).build(0);
    return IfxStructure.of(root, settings);
  }

  @Override
  public BlockStructure open(Block root, EntryLayout layout, Options options) {
    return new IfxStructure(
        NodeBlock.of(root, layout.dimensions()), IfxSettings.of(options, layout.dimensions()));
  }

  @Override
  public BlockStructure readFormat3(ModelInput in, EntryLayout layout, Options options) {
    IfxSettings settings = IfxSettings.of(options, layout.dimensions());
    return IfxStructure.of(Format3.read(in, settings), settings);
  }
}
