package org.pglsi.index.fhsie;

import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.PageList;

/** A leaf of mode {@code t}: the list of all its blocks follows the head, and it has no links. */
final class CompactLeaf extends Leaf {
  private final PageList blocks;

  CompactLeaf(Block content, int dimensions) {
    super(content, dimensions);
    this.blocks = PageList.in(words, headEnd(), blockCount(), dimensions);
  }

  static CompactLeaf of(Clusters clusters) {
    long[] words = head(clusters).addPages(clusters.blocks).finish();
    return new CompactLeaf(new Block(words), clusters.centres.dimensions());
  }

  @Override
  void offer(int cluster, Window window, PageSink sink) {
    SplitPoints.offer(blocks, start(cluster), start(cluster + 1), window, sink);
  }

  @Override
  PageList blocksOf(int cluster, PageSink sink) {
    return blocks.slice(start(cluster), start(cluster + 1));
  }

  @Override
  PageList blocks() {
    return blocks;
  }
}
