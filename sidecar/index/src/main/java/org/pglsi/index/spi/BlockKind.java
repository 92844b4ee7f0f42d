package org.pglsi.index.spi;

import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.PageWriter;

/**
 * A kind whose models and page lists are {@link Block}s in the page file. It opens at once and
 * reads what queries need, an update writes what it touches, and other programs can search its
 * files. Any other {@link IndexKind} has all its models in each manifest and in the heap.
 */
public interface BlockKind extends IndexKind {
  @Override
  BlockStructure build(Entries entries, Options options, PageWriter pages);

  /** The structure under a root that was just read. It should read no other block. */
  BlockStructure open(Block root, EntryLayout layout, Options options);

  /** Reads the models that this kind stored in format 3, if it existed then, into new blocks. */
  default BlockStructure readFormat3(ModelInput in, EntryLayout layout, Options options) {
    throw in.damaged("its kind was never stored in format 3");
  }

  @Override
  default Structure read(ModelInput in, EntryLayout layout, Options options) {
    if (!in.isAtBlocks()) {
      return readFormat3(in, layout, options);
    }
    BlockStructure structure = open(in.readBlocks(), layout, options);
    structure.root().forEachBlock(block -> {});
    return structure;
  }
}
