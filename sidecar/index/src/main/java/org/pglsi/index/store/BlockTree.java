package org.pglsi.index.store;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;

/** What the store does with all the blocks under a root. */
public final class BlockTree {
  private final PageFile file;
  private final ToLongFunction<byte[]> writer;

  /** The stored blocks that the new ones link to. Each stands for all below it too. */
  private final Set<Long> kept = new HashSet<>();

  /** {@code writer} gives a block's bytes a place in the file, and returns their reference. */
  BlockTree(PageFile file, ToLongFunction<byte[]> writer) {
    this.file = file;
    this.writer = writer;
  }

  /** Writes the blocks that are not in the file yet, children first. Returns the root's name. */
  long store(Block root) {
    long ref = root.refIn(file);
    if (ref != 0) {
      return keep(ref);
    }
    long[] links = new long[root.links()];
    for (int link = 0; link < links.length; link++) {
      if (root.hasChild(link)) {
        long stored = root.childRefIn(file, link);
        links[link] = stored != 0 ? keep(stored) : store(root.child(link));
      }
    }
    ref = writer.applyAsLong(BlockCodec.encode(links, root.words()));
    root.setStored(file, links, ref);
    return keep(ref);
  }

  private long keep(long ref) {
    if (!kept.add(ref)) {
      throw new IllegalStateException("a block stands in two places of one tree");
    }
    return ref;
  }

  /** After {@link #store}, hands over the blocks of the old tree that the new one does without. */
  void forEachDropped(Block old, LongConsumer action) {
    if (kept.contains(old.refIn(file))) {
      return;
    }
    action.accept(old.refIn(file));
    for (int link = 0; link < old.links(); link++) {
      if (old.hasChild(link) && !kept.contains(old.childRefIn(file, link))) {
        forEachDropped(old.child(link), action);
      }
    }
  }

  /** The references of a stored tree's blocks. */
  public static long[] refs(Block root, PageFile file) {
    LongStream.Builder refs = LongStream.builder();
    root.forEachBlock(block -> refs.add(block.refIn(file)));
    return refs.build().toArray();
  }

  /** Reads a stored tree from the file again, and throws for the first block that differs. */
  public static void verify(Block root, PageFile file, Runnable checkCancelled) {
    root.forEachBlock(
        block -> {
          checkCancelled.run();
          if (!Arrays.equals(file.readBlock(block.refIn(file)).words(), block.words())) {
            throw IndexFileException.damaged(file.path(), "a block has changed since it was read");
          }
        });
  }

  /** Writes a tree into a manifest, in pre-order: for each block its words and its links. */
  static void write(Block root, ModelOutput out) {
    out.writeLongs(root.words());
    out.writeInt(root.links());
    for (int link = 0; link < root.links(); link++) {
      out.writeInt(root.hasChild(link) ? 1 : 0);
      if (root.hasChild(link)) {
        write(root.child(link), out);
      }
    }
  }

  /** Reads what {@link #write} wrote. A link is a number, so that parents adopt their children. */
  static Block read(ModelInput in) {
    List<Block> blocks = new ArrayList<>();
    return blocks.get((int) read(in, blocks, link -> blocks.get((int) link - 1)) - 1);
  }

  private static long read(ModelInput in, List<Block> blocks, Block.Source source) {
    long[] words = in.readLongs();
    LongStream.Builder links = LongStream.builder();
    for (int left = in.readInt(); left > 0; left--) {
      links.add(in.readInt() == 0 ? 0 : read(in, blocks, source));
    }
    blocks.add(new Block(words, links.build().toArray(), source, 0));
    return blocks.size();
  }
}
