package org.pglsi.index.ifx;

import java.util.List;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.spi.IndexKind;
import org.pglsi.index.spi.Option;
import org.pglsi.index.spi.Options;
import org.pglsi.index.spi.Structure;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.PageWriter;

/** Builds and reads IF-X indexes. The description of this package has the idea and the paper. */
public final class IfxKind implements IndexKind {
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
        + " finds the page.";
  }

  @Override
  public List<Option> options() {
    return IfxSettings.OPTIONS;
  }

  @Override
  public Structure build(Entries entries, Options options, PageWriter pages) {
    IfxSettings settings = IfxSettings.of(options, entries.dimensions());
    Node root =
        settings.tree() == Tree.RTREE
            ? StrPacking.root(StrPacking.leaves(entries, settings, pages), settings)
            : new SpaceSplitter(entries, settings, pages).build(0);
    return new IfxStructure(root, settings);
  }

  @Override
  public Structure read(ModelInput in, EntryLayout layout, Options options) {
    IfxSettings settings = IfxSettings.of(options, layout.dimensions());
    return new IfxStructure(Node.read(in, settings), settings);
  }
}
