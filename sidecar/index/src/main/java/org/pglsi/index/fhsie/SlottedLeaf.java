package org.pglsi.index.fhsie;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.data.Relation;
import org.pglsi.index.data.Window;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.BlockTable;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.Words;

/**
 * A leaf of mode {@code mx} or {@code mxc}. Every cluster has the same number of slots, each for
 * one block, so a new block moves no other cluster's words. The slots of {@link #GROUP} clusters
 * are stored together, and an update rewrites only the groups that it changes.
 *
 * <p>After the head comes the number of slots, and in {@code mxc} the {@link IdRuns}. The links
 * lead to a table of {@link Overflow} lists if any cluster has one, to each group's boxes, and in
 * {@code mx} to each group's ids.
 */
final class SlottedLeaf extends Leaf {
  /** Keeps one crowded spot from giving every cluster of its model as many slots. */
  static final int MAX_SLOTS = 4;

  private static final int GROUP = 16;
  private static final int OVERFLOW = 0;
  private static final int FIRST_BOXES = 1;

  /** The page list of a cluster that has more blocks than slots. Its slots stay empty. */
  private static final class Overflow extends Block {
    final PageList blocks;

    Overflow(Block content, int dimensions) {
      super(content);
      int count = words.length / PageList.wordsPerPage(dimensions);
      this.blocks = PageList.in(words, 0, count, dimensions);
    }
  }

  private final boolean runs;
  private final int slots;
  private final int boxWords;
  private final int firstIds;

  SlottedLeaf(Block content, int dimensions, boolean runs) {
    super(content, dimensions);
    this.runs = runs;
    this.slots = (int) words[headEnd()];
    this.boxWords = 2 * dimensions;
    this.firstIds = FIRST_BOXES + groups(centres.count());
  }

  private static int groups(int clusters) {
    return (clusters + GROUP - 1) / GROUP;
  }

  static SlottedLeaf of(Clusters clusters, boolean runs, @Nullable SlottedLeaf replaced) {
    int dimensions = clusters.centres.dimensions();
    // Slots are never taken away, since that would move every cluster's words.
    int slots = replaced == null ? 1 : replaced.slots;
    for (int cluster = 0; cluster < clusters.count(); cluster++) {
      slots = Math.max(slots, Math.min(MAX_SLOTS, clusters.blockCount(cluster)));
    }
    int groups = groups(clusters.count());
    @Nullable Block[] children = new Block[FIRST_BOXES + (runs ? groups : 2 * groups)];
    children[OVERFLOW] = overflowOf(clusters, replaced);
    for (int group = 0; group < groups; group++) {
      int first = group * GROUP;
      int count = Math.min(GROUP, clusters.count() - first);
      long[] ids = new long[count * slots];
      double[] boxes = new double[ids.length * 2 * dimensions];
      for (int i = 0; i < count; i++) {
        PageList blocks = clusters.blocksOf(first + i);
        for (int block = 0; block < blocks.size() && blocks.size() <= slots; block++) {
          ids[i * slots + block] = blocks.ref(block);
          blocks.copyBox(block, boxes, i * slots + block);
        }
      }
      int link = FIRST_BOXES + group;
      children[link] = shared(new Words(boxes.length).addReals(boxes).finish(), replaced, link);
      if (!runs) {
        children[link + groups] = shared(ids, replaced, link + groups);
      }
    }
    Words words = head(clusters).add(slots);
    if (runs) {
      words.addInts(IdRuns.pack(clusters, slots));
    }
    return new SlottedLeaf(new Block(words.finish(), children), dimensions, runs);
  }

  /** A child of the replaced leaf if it has these words, or else a new one. */
  private static Block shared(long[] words, @Nullable SlottedLeaf replaced, int link) {
    return replaced != null && Arrays.equals(replaced.child(link).words(), words)
        ? replaced.child(link)
        : new Block(words);
  }

  private static @Nullable Block overflowOf(Clusters clusters, @Nullable SlottedLeaf replaced) {
    int dimensions = clusters.centres.dimensions();
    List<@Nullable Overflow> lists = new ArrayList<>();
    boolean any = false;
    for (int cluster = 0; cluster < clusters.count(); cluster++) {
      Overflow list = null;
      if (clusters.blockCount(cluster) > MAX_SLOTS) {
        long[] words = new Words(0).addPages(clusters.blocksOf(cluster)).finish();
        list =
            replaced != null
                    && replaced.overflows(cluster)
                    && Arrays.equals(replaced.overflow(cluster).words(), words)
                ? replaced.overflow(cluster)
                : new Overflow(new Block(words), dimensions);
        any = true;
      }
      lists.add(list);
    }
    return any ? BlockTable.<Overflow>of(lists, list -> new Overflow(list, dimensions)) : null;
  }

  @Override
  protected Block adopt(int link, Block stored) {
    int dimensions = centres.dimensions();
    return link == OVERFLOW
        ? new BlockTable<>(stored, list -> new Overflow(list, dimensions))
        : stored;
  }

  private boolean overflows(int cluster) {
    return blockCount(cluster) > slots;
  }

  private Overflow overflow(int cluster) {
    return (Overflow) ((BlockTable<?>) child(OVERFLOW)).get(cluster);
  }

  @Override
  void offer(int cluster, Window window, PageSink sink) {
    if (overflows(cluster)) {
      PageList blocks = blocksOf(cluster, sink);
      SplitPoints.offer(blocks, 0, blocks.size(), window, sink);
      return;
    }
    Block boxes = read(FIRST_BOXES, cluster, sink);
    int count = blockCount(cluster);
    int from = count;
    int to = 0;
    for (int block = 0, at = firstSlot(cluster) * boxWords;
        block < count && boxes.real(at) <= window.high(0);
        block++, at += boxWords) {
      if (window.relate(boxes.words(), at) != Relation.OUTSIDE) {
        from = Math.min(from, block);
        to = block + 1;
      }
    }
    // Blocks between these stay in: a nearest search must see the same ties in every round.
    if (from < to) {
      sink.offer(joined(cluster, boxes, from, to, sink));
    }
  }

  @Override
  PageList blocksOf(int cluster, PageSink sink) {
    if (overflows(cluster)) {
      Overflow list = overflow(cluster);
      sink.consult(list.id());
      return list.blocks;
    }
    return joined(cluster, read(FIRST_BOXES, cluster, sink), 0, blockCount(cluster), sink);
  }

  @Override
  PageList blocks() {
    return PageList.concat(
        IntStream.range(0, centres.count())
            .mapToObj(cluster -> blocksOf(cluster, Fhsie.UNCOUNTED))
            .toList());
  }

  private int firstSlot(int cluster) {
    return cluster % GROUP * slots;
  }

  /** The child with a cluster's slots, among those from link {@code first} on. */
  private Block read(int first, int cluster, PageSink sink) {
    Block group = child(first + cluster / GROUP);
    sink.consult(group.id());
    return group;
  }

  /** Joins the ids of a cluster's blocks {@code from..to)} to their boxes. */
  private PageList joined(int cluster, Block boxes, int from, int to, PageSink sink) {
    long[] ids = runs ? words : read(firstIds, cluster, sink).words();
    long[] list = new long[(to - from) * (1 + boxWords)];
    for (int block = from, at = 0; block < to; block++, at += 1 + boxWords) {
      int slot = firstSlot(cluster) + block;
      list[at] = runs ? IdRuns.id(ids, headEnd() + 1, cluster, block) : ids[slot];
      System.arraycopy(boxes.words(), slot * boxWords, list, at + 1, boxWords);
    }
    return PageList.in(list, 0, to - from, centres.dimensions());
  }
}
