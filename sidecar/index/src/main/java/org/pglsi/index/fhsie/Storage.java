package org.pglsi.index.fhsie;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.store.Block;

/** The three ways to store a bottom-level model (§VI). */
enum Storage {
  /** Cluster information, block ids and split points apart, with as many slots for each cluster. */
  MX,

  /** As {@link #MX}, but the ids are runs of consecutive blocks, and need no slots. */
  MXC,

  /** All together, with no spare room. */
  T;

  /** By the numbers that files have for them. */
  static final List<Storage> STORED = List.of(MX, MXC, T);

  /** Takes the place of a leaf that was just read. */
  Leaf open(Block stored, int dimensions) {
    return this == T
        ? new CompactLeaf(stored, dimensions)
        : new SlottedLeaf(stored, dimensions, this == MXC);
  }

  /** Lays out a model. It shares what has not changed with the leaf that it replaces, if any. */
  Leaf store(Clusters clusters, @Nullable Leaf replaced) {
    return this == T
        ? CompactLeaf.of(clusters)
        : SlottedLeaf.of(clusters, this == MXC, (SlottedLeaf) replaced);
  }
}
