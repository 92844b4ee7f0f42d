package org.pglsi.index.spi;

import org.pglsi.index.data.Entries;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageEditor;
import org.pglsi.index.store.PageMover;

/**
 * The structure of a {@link BlockKind}. All that it knows is in its options and in the words of its
 * blocks, and {@link #describe} uses the root alone.
 */
public interface BlockStructure extends Structure {
  Block root();

  @Override
  BlockStructure update(Entries deletes, Entries inserts, PageEditor pages);

  /** The same models over copies of all its pages, for a migration. It leaves this one as it is. */
  BlockStructure moved(PageMover pages);

  /** For a page file of format 3, which has no blocks, and for a kind that wraps this one. */
  @Override
  default void write(ModelOutput out) {
    out.writeBlocks(root());
  }
}
